package dev.countersign.sync;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.decisions.Decisions;
import dev.countersign.decisions.StoredDecision;
import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;

/** One context on one commit. A status belongs to the commit, so merge requests with the same head and target share it. */
record StatusSlot(String sha, String context) {
    private static final int MAX_DESCRIPTION = 250;

    /**
     * What a slot should show.
     *
     * @param settled false when a decision is owed, so that a pass must not be posted yet
     */
    record Verdict(HostStatus status, boolean settled) {
        boolean mayBePosted() {
            return settled || status.state() != HostStatus.State.SUCCESS;
        }
    }

    /** Under a wildcard rule the host can require only one name for all its branches. */
    static StatusSlot of(MergeRequest mergeRequest) {
        return new StatusSlot(
                mergeRequest.headSha(),
                StatusContext.of(requireNonNullElse(mergeRequest.targetRule(), mergeRequest.targetBranch())));
    }

    /** The worst verdict among the open merge requests that share the slot. Empty if there is none. */
    Optional<Verdict> verdict(Tx tx, UUID project) {
        List<MergeRequest> sharing = MergeRequests.all(
                        tx,
                        DSL.and(
                                MERGE_REQUESTS.PROJECT_ID.eq(project),
                                MERGE_REQUESTS.HEAD_SHA.eq(sha),
                                MergeRequests.OPEN))
                .stream()
                .filter(mergeRequest -> of(mergeRequest).equals(this))
                .toList();
        Map<UUID, StoredDecision> decisions =
                Decisions.latest(tx, sharing.stream().map(MergeRequest::key).toList());
        Status worst = null;
        String description = "";
        boolean settled = true;
        for (MergeRequest mergeRequest : sharing) {
            StoredDecision decision = decisions.get(mergeRequest.key());
            boolean decided = decision != null && decision.isFor(mergeRequest);
            Status status = decided ? requireNonNull(decision).status() : Status.PENDING;
            settled &= decided && !requireNonNull(decision).stale();
            if (worst == null || status.compareTo(worst) < 0) {
                worst = status;
                description = (sharing.size() > 1 ? "#" + mergeRequest.number() + ": " : "")
                        + (decided ? describe(requireNonNull(decision).tree()) : "Evaluating the policies.");
            }
        }
        return worst == null
                ? Optional.empty()
                : Optional.of(new Verdict(
                        new HostStatus(context, state(worst), PlainText.oneLine(description, MAX_DESCRIPTION)),
                        settled));
    }

    HostStatus withdrawn() {
        return new HostStatus(context, HostStatus.State.PENDING, "No open merge request has this commit as its head.");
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
