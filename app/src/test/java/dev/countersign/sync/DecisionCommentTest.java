package dev.countersign.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.decisions.StoredDecision;
import dev.countersign.engine.Decision;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DecisionCommentTest {
    @Test
    void aCommentThatAHostWouldRefuseIsCutBetweenLines() {
        var error = new EvaluationError(EvaluationError.Code.FACTS_UNKNOWN, null, "_ ".repeat(1000));
        var policy = new PolicyOutcome(
                "id",
                "gate",
                Status.ERROR,
                "It is broken.",
                List.of(),
                List.of(),
                Collections.nCopies(10, error),
                false,
                true,
                null);
        var decision = new StoredDecision(
                Decision.of(Collections.nCopies(10, policy), null),
                "c1",
                "main",
                Instant.EPOCH,
                false,
                List.of(),
                List.of());

        assertThat(DecisionComment.render(decision, "base", Map.of(), List.of()))
                .hasSizeBetween(50_000, 61_000)
                .startsWith("### Countersign: this cannot be decided")
                .endsWith("\n\nThere is more, which the page lists.\n");
    }
}
