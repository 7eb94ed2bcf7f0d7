package dev.countersign.sync;

import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.connections.HostAccounts;
import dev.countersign.db.tables.records.PublicationsRecord;
import dev.countersign.decisions.Decisions;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Brings a merge request's status and comment on the host in line with its decision. It writes only what differs. */
@Component
class Publisher implements HostTask {
    private final Publications publications;

    Publisher(Publications publications) {
        this.publications = publications;
    }

    @Override
    public Backlog backlog() {
        return Backlog.TO_PUBLISH;
    }

    /** A change to what shows a pass is most likely its withdrawal, so that goes first. */
    @Override
    public Optional<Backlog.Item> nextWanted(Tx tx, UUID connection) {
        return backlog()
                .nextWanted(tx, connection, DSL.condition(PUBLICATIONS.SHOWS_PASS))
                .or(() -> HostTask.super.nextWanted(tx, connection));
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        PublicationsRecord row = session.read(tx -> tx.sql().fetchSingle(PUBLICATIONS, PUBLICATIONS.ID.eq(item.key())));
        MergeRequest mergeRequest = session.read(tx -> MergeRequests.get(tx, item.key()));
        Optional<HostRepository> repository =
                session.recentRepository(mergeRequest.projectKey(), item).filter(found -> !found.archived());
        if (item.isOwed()) {
            // First, since a group that holds this merge request could be merged at any moment.
            session.write(tx -> publications.wantBusyQueue(tx, mergeRequest.projectKey()));
        }
        boolean settled = repository.isEmpty() || publish(session, repository.get(), mergeRequest, row, item.pollDue());
        session.write(tx -> {
            if (!settled) {
                Publications.awaitDecision(tx, backlog(), item);
            } else if (mergeRequest.isOpen() && !item.pollDue()) {
                backlog().finishKeepingPoll(tx, item, session.nextPoll(tx));
            } else {
                backlog().finish(tx, item, mergeRequest.isOpen() ? session.nextPoll(tx) : null);
            }
        });
    }

    /** Returns false if a decision is owed, so that there is more to do once it is made. */
    private static boolean publish(
            HostSession session,
            HostRepository repository,
            MergeRequest mergeRequest,
            PublicationsRecord row,
            boolean look) {
        UUID project = mergeRequest.projectKey();
        var writer = new StatusWriter(
                session, repository, session.read(tx -> mergeRequest.reference(Namespaces.project(tx, project))));
        StatusSlot last = row.getSha() == null ? null : new StatusSlot(row.getSha(), row.getContext());
        StatusSlot slot = mergeRequest.isOpen() ? StatusSlot.of(session.host(), mergeRequest) : null;
        if (!Objects.equals(last, slot)) {
            if (last != null) {
                vacate(writer, mergeRequest, last);
            }
            session.write(tx -> tx.sql()
                    .update(PUBLICATIONS)
                    .set(PUBLICATIONS.SHA, slot == null ? null : slot.sha())
                    .set(PUBLICATIONS.CONTEXT, slot == null ? null : slot.context())
                    .where(PUBLICATIONS.ID.eq(row.getId()))
                    .execute());
        }
        if (slot == null) {
            return true;
        }
        List<StatusVerdict> verdicts;
        try {
            verdicts = show(writer, project, slot, look);
        } catch (HostException e) {
            // Where the host takes no status, as in a fork's pipeline, the comment is all that tells people.
            if (e.reason() == HostException.Reason.REFUSED) {
                comment(session, repository, mergeRequest, row);
            }
            throw e;
        }
        boolean settled = !verdicts.isEmpty() && verdicts.stream().allMatch(StatusVerdict::settled);
        if (settled) {
            comment(session, repository, mergeRequest, row);
        }
        return settled;
    }

    private static List<StatusVerdict> show(StatusWriter writer, UUID project, StatusSlot slot, boolean look) {
        HostSession session = writer.session();
        List<StatusVerdict> verdicts = new ArrayList<>();
        for (StatusPlace place : session.read(tx -> StatusPlace.needed(tx, session.host(), project, slot))) {
            writer.show(place, look, tx -> slot.verdict(tx, session.host(), project))
                    .ifPresent(verdicts::add);
        }
        return verdicts;
    }

    /** The merge request has left the slot. Others may still be in it. */
    private static void vacate(StatusWriter writer, MergeRequest left, StatusSlot slot) {
        HostSession session = writer.session();
        UUID project = left.projectKey();
        boolean othersDecide = session.read(tx -> slot.verdict(tx, session.host(), project))
                .filter(StatusVerdict::mayBePosted)
                .isPresent();
        Set<StatusPlace> kept =
                othersDecide ? session.read(tx -> StatusPlace.needed(tx, session.host(), project, slot)) : Set.of();
        // A commit merged into one branch of a wildcard rule could still be proposed for another.
        boolean spent = left.state() == MergeRequestState.MERGED
                && slot.equals(new StatusSlot(left.headSha(), session.host().statusContext(left.targetBranch())));
        for (StatusPlace place : session.read(tx -> StatusPlace.used(tx, project, slot))) {
            if (!kept.contains(place)) {
                if (!spent) {
                    writer.withdraw(place, "No open merge request has this commit as its head.");
                }
                session.write(place::forget);
            }
        }
        if (othersDecide) {
            show(writer, project, slot, /* look= */ true);
        }
    }

    private static void comment(
            HostSession session, HostRepository repository, MergeRequest mergeRequest, PublicationsRecord row) {
        Optional<String> text = session.read(tx -> Optional.ofNullable(
                        Decisions.latest(tx, List.of(mergeRequest.key())).get(mergeRequest.key()))
                .filter(decision -> decision.isFor(mergeRequest))
                .filter(decision -> row.getCommentId() != null || DecisionComment.isWanted(decision.tree()))
                .map(decision -> DecisionComment.render(
                        decision,
                        mergeRequest.baseSha(),
                        HostAccounts.logins(
                                tx, session.connection().key(), DecisionComment.usernames(decision.tree())))));
        if (text.isEmpty() || Hashes.sha256(text.get()).equals(row.getCommentHash())) {
            return;
        }
        String id = session.host().putComment(repository, mergeRequest.number(), row.getCommentId(), text.get());
        session.write(tx -> tx.sql()
                .update(PUBLICATIONS)
                .set(PUBLICATIONS.COMMENT_ID, id)
                .set(PUBLICATIONS.COMMENT_HASH, Hashes.sha256(text.get()))
                .where(PUBLICATIONS.ID.eq(row.getId()))
                .execute());
    }
}
