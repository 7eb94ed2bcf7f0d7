package dev.countersign.sync;

import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostAccounts;
import dev.countersign.db.tables.records.PublicationsRecord;
import dev.countersign.decisions.Decisions;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.User;
import dev.countersign.platform.Hashes;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Brings a merge request's status and comment on the host in line with its decision. It writes only what differs. */
@Component
class Publisher implements HostTask {
    @Override
    public Backlog backlog() {
        return Backlog.TO_PUBLISH;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        PublicationsRecord row = session.read(tx -> tx.sql().fetchSingle(PUBLICATIONS, PUBLICATIONS.ID.eq(item.key())));
        MergeRequest mergeRequest = session.read(tx -> MergeRequests.get(tx, item.key()));
        Optional<HostRepository> repository =
                session.repository(mergeRequest.projectKey()).filter(found -> !found.archived());
        boolean settled = repository.isEmpty() || publish(session, repository.get(), mergeRequest, row);
        session.write(tx -> {
            if (settled) {
                backlog().finish(tx, item, mergeRequest.isOpen() ? session.nextPoll(tx) : null);
            } else {
                Publications.awaitDecision(tx, item);
            }
        });
    }

    /** Returns false if a decision is owed, so that there is more to do once it is made. */
    private static boolean publish(
            HostSession session, HostRepository repository, MergeRequest mergeRequest, PublicationsRecord row) {
        StatusSlot last = row.getSha() == null ? null : new StatusSlot(row.getSha(), row.getContext());
        StatusSlot slot = mergeRequest.isOpen() ? StatusSlot.of(mergeRequest) : null;
        if (!Objects.equals(last, slot)) {
            if (last != null) {
                vacate(session, repository, mergeRequest, last);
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
        // The host is asked first, so that the verdict is as fresh as can be when it is sent.
        Optional<HostStatus.Posted> shown = session.host().status(repository, slot.sha(), null, slot.context());
        Optional<StatusSlot.Verdict> verdict = session.read(tx -> slot.verdict(tx, mergeRequest.projectKey()));
        if (verdict.isEmpty()) {
            return false;
        }
        post(session, repository, mergeRequest, slot, shown, verdict.get());
        if (verdict.get().settled()) {
            comment(session, repository, mergeRequest, row);
        }
        return verdict.get().settled();
    }

    /** The merge request has left the slot. Its success must not stay there for the next one to use. */
    private static void vacate(HostSession session, HostRepository repository, MergeRequest left, StatusSlot slot) {
        Optional<HostStatus.Posted> shown = session.host().status(repository, slot.sha(), null, slot.context());
        Optional<StatusSlot.Verdict> others =
                session.read(tx -> slot.verdict(tx, left.projectKey())).filter(StatusSlot.Verdict::mayBePosted);
        // A commit merged into one branch of a wildcard rule could still be proposed for another.
        boolean spent = left.state() == MergeRequestState.MERGED
                && slot.equals(new StatusSlot(left.headSha(), StatusContext.of(left.targetBranch())));
        if (others.isPresent()) {
            post(session, repository, left, slot, shown, others.get());
        } else if (!spent
                && shown.filter(status -> status.state() == HostStatus.State.SUCCESS)
                        .isPresent()) {
            session.host().postStatus(repository, slot.sha(), null, slot.withdrawn());
        }
    }

    private static void post(
            HostSession session,
            HostRepository repository,
            MergeRequest mergeRequest,
            StatusSlot slot,
            Optional<HostStatus.Posted> shown,
            StatusSlot.Verdict verdict) {
        HostStatus status = verdict.status();
        boolean alreadyShown = shown.filter(
                        posted -> posted.creatorId().equals(session.connection().accountId()))
                .filter(posted ->
                        posted.state() == status.state() && posted.description().equals(status.description()))
                .isPresent();
        if (verdict.mayBePosted() && !alreadyShown) {
            shown.filter(posted ->
                            !posted.creatorId().equals(session.connection().accountId()))
                    .ifPresent(forged -> session.write(tx -> Audit.record(
                            tx,
                            "status.overwritten",
                            mergeRequest.reference(Namespaces.project(tx, mergeRequest.projectKey())),
                            Map.of(
                                    "sha",
                                    slot.sha(),
                                    "context",
                                    slot.context(),
                                    "state",
                                    forged.state(),
                                    "accountId",
                                    forged.creatorId(),
                                    "username",
                                    HostAccounts.userOf(tx, session.connection().key(), forged.creatorId())
                                            .map(User::username)
                                            .orElse("")))));
            session.host().postStatus(repository, slot.sha(), null, status);
        }
    }

    private static void comment(
            HostSession session, HostRepository repository, MergeRequest mergeRequest, PublicationsRecord row) {
        Optional<String> text = session.read(tx -> Optional.ofNullable(
                        Decisions.latest(tx, List.of(mergeRequest.key())).get(mergeRequest.key()))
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
