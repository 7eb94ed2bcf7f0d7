package dev.countersign.decisions;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Warning;
import dev.countersign.engine.Wording;
import dev.countersign.engine.policybot.BotGate;
import dev.countersign.engine.policybot.ReviewRequest;
import dev.countersign.engine.policybot.VoidedReview;
import dev.countersign.engine.rego.RegoRuling;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one policy-bot or Rego file says of a merge request, and what follows from that.
 *
 * @param rego null unless it is a Rego policy that was applied
 * @param view the facts as the file was given them; null if it cannot be read
 */
record FileRuling(
        FileInputs.File file,
        PolicyOutcome outcome,
        Warning warning,
        List<ReviewRequest> reviewRequests,
        List<VoidedReview> voidedReviews,
        @Nullable RegoRuling rego,
        @Nullable Snapshot view) {

    private static final Warning ENFORCED = new Warning(/* warnOnly= */ false, List.of());

    static FileRuling of(FileInputs.File file, BotGate.Ruling ruling, Snapshot view) {
        return new FileRuling(
                file, ruling.outcome(), ENFORCED, ruling.reviewRequests(), ruling.voidedReviews(), null, view);
    }

    static FileRuling of(FileInputs.File file, RegoRuling ruling, Snapshot view) {
        return new FileRuling(file, ruling.outcome(), ENFORCED, List.of(), List.of(), ruling, view);
    }

    static FileRuling unreadable(FileInputs.File file, String reason) {
        return new FileRuling(
                file,
                PolicyOutcome.unreadable(file.id(), file.name(), reason),
                ENFORCED,
                List.of(),
                List.of(),
                null,
                null);
    }

    /** Nothing is done on the host for a verdict that has been dismissed. */
    FileRuling under(Warning mode, Snapshot snapshot) {
        PolicyOutcome warned = mode.applyTo(outcome, snapshot);
        return warned.status() == outcome.status()
                ? new FileRuling(file, warned, mode, reviewRequests, voidedReviews, rego, view)
                : new FileRuling(file, warned, mode, List.of(), List.of(), rego, view);
    }

    /** Facts that are on their way are no fault of anyone's. */
    FileRuling waitingFor(List<Snapshot.Fact> unread) {
        if (unread.isEmpty()
                || outcome.status() != Status.ERROR
                || !outcome.errors().stream().allMatch(error -> error.code() == EvaluationError.Code.FACTS_UNKNOWN)) {
            return this;
        }
        String summary = "Waiting for the "
                + Wording.all(unread.stream().map(Wording::spelling).toList()) + " to be read from the host.";
        PolicyOutcome waiting = new PolicyOutcome(
                outcome.id(),
                outcome.name(),
                Status.PENDING,
                summary,
                List.of(),
                List.of(),
                // As for scans that are pending: it keeps a standard waiver from lifting what nobody has seen.
                List.of(new EvaluationError(EvaluationError.Code.FACTS_UNKNOWN, null, summary)),
                outcome.warnOnly(),
                outcome.wantsComment(),
                outcome.tree());
        return new FileRuling(file, waiting, warning, List.of(), List.of(), rego, view);
    }

    /** Whether none of a policy-bot file's rules applies. */
    boolean isSkipped() {
        return outcome.tree() != null && outcome.tree().status() == Status.SKIPPED;
    }
}
