package dev.countersign.web;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LanesTest {
    @Test
    void anOrganizationWithMuchToDoHoldsUpNoOther() {
        Semaphore held = new Semaphore(0);
        List<String> done = new CopyOnWriteArrayList<>();
        try (Lanes lanes = new Lanes()) {
            UUID busy = UUID.randomUUID();
            IntStream.range(0, 10)
                    .forEach(i -> lanes.of(busy).execute(() -> {
                        held.acquireUninterruptibly();
                        done.add("busy " + i);
                    }));
            lanes.of(UUID.randomUUID()).execute(() -> done.add("other"));
            soon().until(() -> !done.isEmpty());
            held.release(10);
            soon().untilAsserted(() -> assertThat(done).hasSize(11).startsWith("other", "busy 0", "busy 1"));
        }
    }
}
