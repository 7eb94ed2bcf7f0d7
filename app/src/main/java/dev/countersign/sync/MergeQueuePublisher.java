package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_QUEUES;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeGroup;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Posts our status on the commits that a merge queue tests. A group passes only if each of its merge requests does. */
@Component
class MergeQueuePublisher implements HostTask {

    private final ReadRequests reads;

    MergeQueuePublisher(ReadRequests reads) {

        this.reads = reads;
    }

    @Override
    public Backlog backlog() {
        return Backlog.QUEUES_TO_PUBLISH;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        UUID project = item.key();
        Optional<HostRepository> repository =
                session.recentRepository(project, item).filter(found -> !found.archived());
        List<HostMergeGroup> groups =
                repository.map(session.host()::mergeGroups).orElse(List.of());
        repository.ifPresent(found -> publish(session, found, project, groups, item.pollDue()));
        session.write(tx -> backlog().finish(tx, item, groups.isEmpty() ? null : session.nextPoll(tx)));
    }

    /** A pass that has to wait for a reading or a decision is asked for again by that. */
    private void publish(
            HostSession session, HostRepository repository, UUID project, List<HostMergeGroup> groups, boolean look) {
        Condition row = HOST_MERGE_QUEUES.ID.eq(project);
        var writer = new StatusWriter(
                session,
                repository,
                session.read(tx -> Namespaces.get(tx, project).fullPath()));
        // One that cannot be withdrawn stays on the list, and holds up no other.
        var troubles = new Troubles(HostException.Reason.REFUSED, HostException.Reason.UNAVAILABLE);
        List<HostMergeGroup> carrying = new ArrayList<>(groups);
        for (HostMergeGroup former : session.read(tx ->
                StoredJson.read(tx.sql().fetchSingle(HOST_MERGE_QUEUES, row).getGroups(), HostMergeGroup[].class))) {
            if (groups.stream().noneMatch(group -> group.sha().equals(former.sha()))) {
                carrying.add(former);
                troubles.attempt(() -> {
                    retire(writer, project, former);
                    carrying.remove(former);
                });
            }
        }
        session.write(tx -> {
            tx.lock(project);
            tx.sql()
                    .update(HOST_MERGE_QUEUES)
                    .set(HOST_MERGE_QUEUES.GROUPS, StoredJson.column(carrying))
                    .where(row)
                    .execute();
            groups.forEach(group -> group.members().stream()
                    .filter(member ->
                            MergeRequests.find(tx, project, member.number()).isEmpty())
                    .forEach(member ->
                            reads.mergeRequest(tx, session.connection().key(), project, member.number())));
        });
        for (HostMergeGroup group : groups) {
            StatusPlace place = place(session, project, group);
            troubles.attempt(() -> writer.show(
                    place,
                    look,
                    tx -> Optional.of(verdict(tx, project, group, place.slot().context()))));
        }
        troubles.report();
    }

    /** A group that was dropped leaves a commit behind, which anyone could propose under its pass. */
    private static void retire(StatusWriter writer, UUID project, HostMergeGroup group) {
        GitHost host = writer.session().host();
        StatusPlace place = place(writer.session(), project, group);
        if (host.branch(writer.repository(), group.targetBranch())
                .filter(target -> host.reaches(writer.repository(), target.sha(), group.sha()))
                .isEmpty()) {
            writer.withdraw(place, "This group has left the merge queue.");
        }
        writer.session().write(place::forget);
    }

    private static StatusVerdict verdict(Tx tx, UUID project, HostMergeGroup group, String context) {
        List<MergeRequest> members = group.members().stream()
                .flatMap(member -> stored(tx, project, group, member).stream())
                .toList();
        return members.isEmpty() || members.size() < group.members().size()
                ? StatusVerdict.undecided(context)
                : StatusVerdict.of(tx, context, members);
    }

    /** Empty unless what we have decided is what the group holds. */
    private static Optional<MergeRequest> stored(
            Tx tx, UUID project, HostMergeGroup group, HostMergeGroup.Member member) {
        return MergeRequests.find(tx, project, member.number())
                .filter(found -> found.state() != MergeRequestState.CLOSED
                        && found.headSha().equals(member.headSha())
                        && found.targetBranch().equals(group.targetBranch()));
    }

    private static StatusPlace place(HostSession session, UUID project, HostMergeGroup group) {
        return new StatusPlace(
                project, new StatusSlot(group.sha(), session.host().statusContext(group.targetBranch())), null);
    }
}
