package dev.countersign.engine;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a change may merge, and why. Every dialect returns this tree, and the API, the comment and the command line
 * are views of it. Equal inputs give equal trees.
 *
 * @param recheckAt when the passing of time alone could change the verdict
 */
public record Decision(
        Status status,
        List<PolicyOutcome> policies,
        @Nullable Instant recheckAt) {

    /** The verdict is the worst among the policies. */
    public static Decision of(List<PolicyOutcome> policies, @Nullable Instant recheckAt) {
        Status status = policies.stream().map(PolicyOutcome::status).reduce(Status.SKIPPED, Status::worse);
        return new Decision(status, List.copyOf(policies), recheckAt);
    }

    /** Those of all its policies. */
    public Stream<Requirement> requirements() {
        return policies.stream().flatMap(policy -> policy.requirements().stream());
    }

    /** The part that binds, which is all that a gate may look at. */
    public Decision enforced() {
        return part(/* observed= */ false);
    }

    public Decision observed() {
        return part(/* observed= */ true);
    }

    private Decision part(boolean observed) {
        return policies.stream().allMatch(policy -> policy.observed() == observed)
                ? this
                : of(
                        policies.stream()
                                .filter(policy -> policy.observed() == observed)
                                .toList(),
                        recheckAt);
    }
}
