package dev.countersign.engine.rego;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.WaivedItems;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Applies a Rego policy to a merge request. */
public final class MergeRequestGate {
    private static final Duration CLOCK_STEP = Duration.ofMinutes(5);

    private MergeRequestGate() {}

    public static RegoRuling rule(RegoPolicy policy, Snapshot snapshot) {
        Optional<EvaluationError> unmet = SnapshotNeeds.unmet(policy.source(), snapshot);
        if (unmet.isPresent()) {
            EvaluationError error = unmet.get();
            return RegoRuling.without(new PolicyOutcome(
                    policy.id(),
                    policy.name(),
                    SnapshotNeeds.statusUnder(error),
                    error.message(),
                    List.of(),
                    List.of(),
                    List.of(error),
                    /* warnOnly= */ false,
                    /* wantsComment= */ true,
                    null));
        }
        MergeRequestReviews reviews = new MergeRequestReviews(snapshot);
        WaivedItems waived = WaivedItems.of(snapshot, policy.id(), policy.name());
        RegoRuling ruling = policy.rule(
                MergeRequestInput.of(waived.withoutAny(snapshot), reviews, policy.source()), reviews.electorate());
        PolicyOutcome outcome = ruling.outcome();
        String remarks = SnapshotNeeds.readsScans(policy.source())
                ? waived.remarksOn(snapshot.scans().source())
                : "";
        // Nothing tells when a policy that reads the time would say otherwise.
        boolean readsClock = ruling.result() != null && policy.source().readsOfSnapshot("now");
        return new RegoRuling(
                outcome.restated(outcome.status(), outcome.summary() + remarks),
                ruling.result(),
                ruling.sample(),
                readsClock ? CLOCK_STEP : ruling.recheckIn());
    }
}
