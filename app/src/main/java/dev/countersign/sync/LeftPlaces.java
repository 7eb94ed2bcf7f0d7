package dev.countersign.sync;

import static java.util.stream.Collectors.groupingBy;

import dev.countersign.audit.Audit;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.platform.Inputs;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** A merge request that has another head or target, or is closed, must leave no pass behind for the next one to use. */
final class LeftPlaces {
    /** About five minutes' worth. */
    private static final int WITHDRAWAL_ATTEMPTS = 10;

    private LeftPlaces() {}

    /** Sees to the places that the merge request has left. Others may still be in them. */
    static void vacate(StatusWriter writer, MergeRequest left, Backlog.Item item, Troubles troubles) {
        HostSession session = writer.session();
        UUID project = left.projectKey();
        Map<StatusSlot, List<StatusPlace>> places =
                session.read(tx -> StatusPlace.leftBy(tx, left)).stream().collect(groupingBy(StatusPlace::slot));
        places.forEach((slot, its) -> {
            Set<StatusPlace> needed = session.read(tx -> slot.verdict(tx, session.host(), project)
                            .filter(StatusVerdict::mayBePosted)
                            .isPresent()
                    ? StatusPlace.needed(tx, session.host(), project, slot)
                    : Set.<StatusPlace>of());
            its.stream()
                    .filter(place -> !needed.contains(place))
                    .forEach(place -> troubles.attempt(() -> withdraw(writer, left, place, item)));
            if (!needed.isEmpty()) {
                // After the withdrawals, since two places can be one pipeline.
                int shown = writer.showWhereNeeded(project, slot, /* look= */ true, troubles)
                        .size();
                if (shown == needed.size()) {
                    session.write(tx -> needed.forEach(place -> place.keep(tx)));
                }
            }
        });
    }

    private static void withdraw(StatusWriter writer, MergeRequest left, StatusPlace place, Backlog.Item item) {
        try {
            if (!isSpent(writer, left, place.slot())) {
                writer.withdraw(place, "No open merge request has this commit as its head.");
            }
        } catch (HostException e) {
            boolean inFork = place.pipeline() != null
                    && !place.pipeline()
                            .repositoryId()
                            .equals(writer.repository().id());
            if (e.reason() != HostException.Reason.REFUSED || (!inFork && item.failures() < WITHDRAWAL_ATTEMPTS)) {
                throw e;
            }
            writer.session()
                    .write(tx -> Audit.record(
                            tx,
                            "status.withdrawal_refused",
                            writer.auditTarget(),
                            Map.of(
                                    "sha",
                                    place.slot().sha(),
                                    "reason",
                                    Inputs.storable(String.valueOf(e.getMessage())))));
        }
        writer.session().write(place::forget);
    }

    /**
     * Whether the pass has done its work and may stay. A commit that was merged under a context for several branches could
     * still be proposed for another. Where every branch has the same, a merge into the default one counts as the last:
     * withdrawing them all would leave every merged pipeline running for good.
     */
    private static boolean isSpent(StatusWriter writer, MergeRequest left, StatusSlot slot) {
        GitHost host = writer.session().host();
        String target = left.targetBranch();
        return left.state() == MergeRequestState.MERGED
                && slot.equals(new StatusSlot(left.headSha(), host.statusContext(target)))
                && (target.equals(writer.repository().defaultBranch())
                        || !slot.context()
                                .equals(host.statusContext(writer.repository().defaultBranch())));
    }
}
