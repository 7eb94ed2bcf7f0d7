package dev.countersign.engine.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What holds for any policies and any facts. A failure names the seed that brings it back. */
class LawsTest {
    private static final int SEEDS = 2_000;

    @Test
    void policyOrderIsIrrelevant() {
        for (int seed = 0; seed < SEEDS; seed++) {
            Generator generator = new Generator(seed);
            List<BoundPolicy> policies =
                    Stream.of("1", "2", "3", "4").map(generator::policy).toList();
            Snapshot snapshot = generator.snapshot();

            Decision listed = GitLabEngine.evaluate(policies, snapshot);
            Decision shuffled = GitLabEngine.evaluate(generator.shuffled(policies), snapshot);

            assertThat(shuffled.status()).as("seed " + seed).isEqualTo(listed.status());
            assertThat(shuffled.policies()).as("seed " + seed).containsExactlyInAnyOrderElementsOf(listed.policies());
        }
    }

    @Test
    void addingAPolicyLoosensNeitherTheVerdictNorAnotherPolicy() {
        int tightened = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Generator generator = new Generator(seed);
            List<BoundPolicy> policies =
                    Stream.of("1", "2", "3").map(generator::policy).toList();
            Snapshot snapshot = generator.snapshot();

            Decision before = GitLabEngine.evaluate(policies.subList(0, 2), snapshot);
            Decision after = GitLabEngine.evaluate(policies, snapshot);

            assertThat(after.status().worse(before.status())).as("seed " + seed).isEqualTo(after.status());
            for (int i = 0; i < 2; i++) {
                Status alone = before.policies().get(i).status();
                Status together = after.policies().get(i).status();
                assertThat(together.worse(alone)).as("seed " + seed).isEqualTo(together);
                tightened += together == alone ? 0 : 1;
            }
        }
        assertThat(tightened).as("cases in which one policy bore on another").isPositive();
    }
}
