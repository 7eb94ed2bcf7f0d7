package dev.countersign.platform.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class HostSharesTest {
    @Test
    void anOrganizationAtItsShareWaitsAndNoOtherDoes() {
        HostShares shares = new HostShares(4);
        UUID busy = UUID.randomUUID();
        List<Boolean> ran = new ArrayList<>();

        shares.tryRun(
                busy,
                () -> shares.tryRun(busy, () -> {
                    ran.add(shares.tryRun(busy, () -> {}));
                    ran.add(shares.tryRun(UUID.randomUUID(), () -> {}));
                }));
        ran.add(shares.tryRun(busy, () -> {}));

        assertThat(ran).containsExactly(false, true, true);
    }
}
