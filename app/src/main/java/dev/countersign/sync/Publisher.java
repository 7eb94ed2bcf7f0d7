package dev.countersign.sync;

import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.connections.HostAccounts;
import dev.countersign.db.tables.records.PublicationsRecord;
import dev.countersign.decisions.Decisions;
import dev.countersign.decisions.Errands;
import dev.countersign.decisions.StoredDecision;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Tx;
import dev.countersign.scans.FetchedArtifacts;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Brings a merge request's status, comment and reviewers on the host in line with its decision. It writes only what differs. */
@Component
class Publisher implements HostTask {

    private final ReviewDismissals dismissals;
    private final ProposalPreviews previews;

    Publisher(ReviewDismissals dismissals, ProposalPreviews previews) {
        this.previews = previews;
        this.dismissals = dismissals;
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
        boolean settled = repository.isEmpty() || publish(session, repository.get(), mergeRequest, row, item);
        session.write(tx -> {
            if (settled && item.isOwed()) {
                EventDelays.published(tx, mergeRequest);
            }
            if (!settled) {
                Publications.awaitDecision(tx, backlog(), item);
            } else if (mergeRequest.isOpen() && !item.pollDue()) {
                backlog().finishKeepingPoll(tx, item, session.nextPoll(tx));
            } else {
                backlog().finish(tx, item, mergeRequest.isOpen() ? session.nextPoll(tx) : null);
            }
        });
    }

    /** A status that stayed pending would go on blocking wherever every status, or the pipeline, has to pass. */
    @Override
    public void release(HostSession session, Backlog.Item item) {
        MergeRequest mergeRequest = session.read(tx -> MergeRequests.get(tx, item.key()));
        UUID project = mergeRequest.projectKey();
        // Under policy-bot's name a success would pass a check that is required again.
        if (mergeRequest.isOpen()
                && !session.connection().settings().standsInForPolicyBot()
                && session.read(tx -> MirroredRepositories.row(tx, project)).getReleased()) {
            session.recentRepository(project, item)
                    .filter(found -> !found.archived())
                    .ifPresent(repository -> Farewell.post(session, repository, mergeRequest));
        }
        HostTask.super.release(session, item);
    }

    /** Returns false if a decision is owed, so that there is more to do once it is made. */
    private boolean publish(
            HostSession session,
            HostRepository repository,
            MergeRequest mergeRequest,
            PublicationsRecord row,
            Backlog.Item item) {
        UUID project = mergeRequest.projectKey();
        GitHost host = session.host();
        var writer = new StatusWriter(
                session, repository, session.read(tx -> mergeRequest.reference(Namespaces.project(tx, project))));
        StatusSlot slot = mergeRequest.isOpen() ? StatusSlot.of(host, mergeRequest) : null;
        moveTo(session, mergeRequest, row, slot);

        // A place that takes no status, such as a fork's pipeline, must not leave any other without one.
        var troubles = new Troubles(HostException.Reason.REFUSED, HostException.Reason.UNAVAILABLE);
        LeftPlaces.vacate(writer, mergeRequest, item, troubles);
        List<StatusVerdict> verdicts =
                slot == null ? List.of() : writer.showWhereNeeded(project, slot, item.pollDue(), troubles);
        boolean settled =
                slot == null || (!verdicts.isEmpty() && verdicts.stream().allMatch(StatusVerdict::settled));
        // Where there is no status, the comment is all that tells people.
        if (slot != null && (settled || !troubles.isEmpty())) {
            troubles.attempt(() -> comment(session, repository, mergeRequest, row));
        }
        if (slot != null && settled) {
            Errands errands = session.read(tx -> Decisions.errands(tx, mergeRequest.key()));
            troubles.attempt(
                    () -> new ReviewerRequests(session, repository, mergeRequest).make(errands.requests(), row));
            troubles.attempt(() -> dismissals.make(session, repository, mergeRequest, errands.dismissals()));
        }
        troubles.report();
        return settled;
    }

    private static void moveTo(
            HostSession session, MergeRequest mergeRequest, PublicationsRecord row, @Nullable StatusSlot slot) {
        StatusSlot last = row.getSha() == null ? null : new StatusSlot(row.getSha(), row.getContext());
        if (Objects.equals(last, slot)) {
            return;
        }
        session.write(tx -> {
            if (last != null) {
                StatusPlace.leave(tx, mergeRequest, last);
            }
            tx.sql()
                    .update(PUBLICATIONS)
                    .set(PUBLICATIONS.SHA, slot == null ? null : slot.sha())
                    .set(PUBLICATIONS.CONTEXT, slot == null ? null : slot.context())
                    .set(PUBLICATIONS.SHOWS_PASS, false)
                    .where(PUBLICATIONS.ID.eq(row.getId()))
                    .execute();
        });
    }

    private void comment(
            HostSession session, HostRepository repository, MergeRequest mergeRequest, PublicationsRecord row) {
        Optional<ProposalPreviews.Section> preview = previews.follow(session, repository, mergeRequest);
        Optional<String> text = session.read(tx -> Optional.ofNullable(
                        Decisions.latest(tx, List.of(mergeRequest.key())).get(mergeRequest.key()))
                .filter(decision -> decision.isFor(mergeRequest))
                .map(StoredDecision::enforced)
                .filter(decision -> row.getCommentId() != null
                        || DecisionComment.isWanted(decision.tree())
                        || preview.filter(ProposalPreviews.Section::wanted).isPresent())
                .map(decision -> DecisionComment.render(
                                decision,
                                mergeRequest.baseSha(),
                                HostAccounts.logins(
                                        tx, session.connection().key(), DecisionComment.usernames(decision.tree())),
                                FetchedArtifacts.failing(tx, mergeRequest.projectKey(), mergeRequest.headSha()))
                        + preview.map(ProposalPreviews.Section::text).orElse("")
                        + "\n[See the whole decision](" + session.pages().mergeRequest(tx, mergeRequest.key())
                        + ")\n"));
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
