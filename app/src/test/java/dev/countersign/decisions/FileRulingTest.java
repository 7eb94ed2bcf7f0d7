package dev.countersign.decisions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Waiving;
import dev.countersign.engine.Warning;
import java.util.List;
import org.junit.jupiter.api.Test;

class FileRulingTest {
    @Test
    void aStandardWaiverCannotLiftAFileThatWaitsForFactsFromTheHost() {
        var unknown = new EvaluationError(EvaluationError.Code.FACTS_UNKNOWN, null, "The comments could not be read.");
        var blind = new PolicyOutcome(
                "id", "review", Status.ERROR, "", List.of(), List.of(), List.of(unknown), false, true, null);

        PolicyOutcome waiting = new FileRuling(
                        null, blind, new Warning(false, List.of()), List.of(), List.of(), null, null)
                .waitingFor(List.of(Snapshot.Fact.COMMENTS))
                .outcome();

        assertThat(waiting.status()).isEqualTo(Status.PENDING);
        assertThat(waiting.summary()).isEqualTo("Waiting for the comments to be read from the host.");
        assertThat(Waiving.isJudged(waiting)).isFalse();
    }
}
