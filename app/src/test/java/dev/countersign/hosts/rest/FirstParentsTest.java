package dev.countersign.hosts.rest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostLanding;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FirstParentsTest {
    @Test
    void whatLiesBeyondAListThatWasCutShortCountsAsAPush() {
        Map<String, FirstParents.Commit> gained =
                Map.of("tip", new FirstParents.Commit("tip", List.of("middle", "topic"), ""));
        List<HostLanding> merge = List.of(new HostLanding.Merge(7));

        assertThat(FirstParents.withTheUnseen(merge, gained, "middle", "tip")).isEqualTo(merge);
        assertThat(FirstParents.withTheUnseen(merge, gained, "old", "tip"))
                .containsExactly(merge.get(0), new HostLanding.Push("middle", false, null));
    }
}
