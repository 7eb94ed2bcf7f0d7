package dev.countersign.sync;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.GitHost;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;

/** One context on one commit. A status belongs to the commit, so merge requests with the same head and target share it. */
record StatusSlot(String sha, String context) {
    /** Under a wildcard rule the host can require only one name for all its branches. */
    static StatusSlot of(GitHost host, MergeRequest mergeRequest) {
        return new StatusSlot(
                mergeRequest.headSha(),
                host.statusContext(requireNonNullElse(mergeRequest.targetRule(), mergeRequest.targetBranch())));
    }

    /** The open merge requests that are in it. */
    List<MergeRequest> sharers(Tx tx, GitHost host, UUID project) {
        return MergeRequests.all(
                        tx,
                        DSL.and(
                                MERGE_REQUESTS.PROJECT_ID.eq(project),
                                MERGE_REQUESTS.HEAD_SHA.eq(sha),
                                MergeRequests.OPEN))
                .stream()
                .filter(mergeRequest -> of(host, mergeRequest).equals(this))
                .toList();
    }

    /** The worst verdict among those. Empty if there is none. */
    Optional<StatusVerdict> verdict(Tx tx, GitHost host, UUID project) {
        return Optional.of(sharers(tx, host, project))
                .filter(sharers -> !sharers.isEmpty())
                .map(sharers -> StatusVerdict.of(tx, context, sharers));
    }
}
