package dev.countersign.runs;

import dev.countersign.engine.Status;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** What the policies said of a run in one of its states. */
record RunDecision(UUID key, UUID projectKey, RunState state, Instant decidedAt, List<RunResult> results) {
    /** A rejection ends the run even while another policy cannot be run. */
    public Status status() {
        List<Status> effects = results.stream().map(RunResult::effect).toList();
        return effects.contains(Status.REJECTED)
                ? Status.REJECTED
                : effects.stream().reduce(Status.SKIPPED, Status::worse);
    }

    /** A sentence for each policy that stands in the way. */
    public List<String> reasons() {
        return results.stream()
                .filter(result -> !result.effect().passes())
                .map(result -> result.name() + ": " + result.summary())
                .toList();
    }

    /** The usernames of those whose approval would help. */
    List<String> awaited() {
        return results.stream()
                .filter(result -> !result.effect().passes())
                .flatMap(result -> result.canApprove().stream())
                .distinct()
                .toList();
    }
}
