package dev.countersign.platform.live;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Redis;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two replicas' feeds and a real Redis. */
class ChangeFeedTest {
    private final UUID organization = UUID.randomUUID();
    private final UUID key = UUID.randomUUID();

    @Test
    void aChangeReachesAnotherReplicaWhileRedisIsUpAndOnlyItsOwnOrganization(@TempDir Path folder) throws IOException {
        try (Redis redis = new Redis(folder);
                ChangeFeed here = new ChangeFeed(redis.settings());
                ChangeFeed there = new ChangeFeed(redis.settings())) {
            AtomicInteger local = listen(here, organization);
            AtomicInteger remote = listen(there, organization);
            AtomicInteger foreign = listen(there, UUID.randomUUID());
            here.announce(organization, List.of(key));
            assertThat(List.of(local.get(), remote.get())).containsExactly(1, 0);

            for (int start = 0; start < 2; start++) {
                redis.start();
                int before = remote.get();
                soon().until(() -> {
                    here.announce(organization, List.of(UUID.randomUUID(), key));
                    return remote.get() > before;
                });
                redis.kill();
            }
            assertThat(foreign).hasValue(0);
        }
    }

    private AtomicInteger listen(ChangeFeed feed, UUID of) {
        AtomicInteger signals = new AtomicInteger();
        var unused = feed.of(of, key).skip(1).subscribe(signal -> signals.incrementAndGet());
        return signals;
    }
}
