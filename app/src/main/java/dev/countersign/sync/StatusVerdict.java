package dev.countersign.sync;

import static java.util.Objects.requireNonNull;

import dev.countersign.decisions.Decisions;
import dev.countersign.decisions.StoredDecision;
import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import dev.countersign.hosts.HostStatus;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.PlainText;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What one status should show for the merge requests that it speaks for.
 *
 * @param settled false when a decision is owed, so that a pass must not be posted yet
 * @param about the merge request whose verdict it is
 */
record StatusVerdict(
        HostStatus status, boolean settled, @Nullable UUID about) {
    private static final int MAX_DESCRIPTION = 250;
    private static final String UNDECIDED = "Evaluating the policies.";

    static StatusVerdict undecided(String context) {
        return new StatusVerdict(
                new HostStatus(context, HostStatus.State.PENDING, UNDECIDED), /* settled= */ false, null);
    }

    /** The worst of theirs. There must be at least one. */
    static StatusVerdict of(Tx tx, String context, List<MergeRequest> mergeRequests) {
        Map<UUID, StoredDecision> decisions = Decisions.latest(
                tx, mergeRequests.stream().map(MergeRequest::key).toList());
        Status worst = null;
        UUID about = null;
        String description = "";
        boolean settled = true;
        for (MergeRequest mergeRequest : mergeRequests) {
            Optional<StoredDecision> decision = Optional.ofNullable(decisions.get(mergeRequest.key()))
                    .filter(found -> found.isFor(mergeRequest))
                    .map(StoredDecision::enforced);
            Status status = decision.map(StoredDecision::status).orElse(Status.PENDING);
            settled &= decision.filter(found -> !found.stale()).isPresent();
            if (worst == null || status.compareTo(worst) < 0) {
                worst = status;
                about = mergeRequest.key();
                description = (mergeRequests.size() > 1 ? "#" + mergeRequest.number() + ": " : "")
                        + decision.map(found -> describe(found.tree())).orElse(UNDECIDED);
            }
        }
        return new StatusVerdict(
                new HostStatus(context, state(requireNonNull(worst)), PlainText.oneLine(description, MAX_DESCRIPTION)),
                settled,
                about);
    }

    boolean mayBePosted() {
        return settled || status.state() != HostStatus.State.SUCCESS;
    }

    private static String describe(Decision decision) {
        if (decision.status().passes()) {
            return decision.status() == Status.SKIPPED ? "No policy applies." : "Every policy is satisfied.";
        }
        List<PolicyOutcome> blocking = decision.policies().stream()
                .filter(policy -> !policy.status().passes())
                .toList();
        PolicyOutcome first = blocking.get(0);
        return (blocking.size() > 1 ? blocking.size() + " policies block this. " : "") + first.name() + ": "
                + first.summary();
    }

    private static HostStatus.State state(Status status) {
        return switch (status) {
            case APPROVED, SKIPPED -> HostStatus.State.SUCCESS;
            case PENDING -> HostStatus.State.PENDING;
            case REJECTED -> HostStatus.State.FAILURE;
            case ERROR -> HostStatus.State.ERROR;
        };
    }
}
