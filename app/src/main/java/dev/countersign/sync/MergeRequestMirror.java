package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.Comment;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Reads one merge request through the host's API, and stores its facts and reviews. */
@Component
class MergeRequestMirror implements HostTask {
    private final ProposedPolicyFile policyFile;
    private final MergeAudit audit;
    private final ReadRequests reads;
    private final Publications publications;

    private final PolicyLookups lookups;

    MergeRequestMirror(
            ProposedPolicyFile policyFile,
            MergeAudit audit,
            ReadRequests reads,
            Publications publications,
            PolicyLookups lookups) {
        this.lookups = lookups;
        this.policyFile = policyFile;
        this.audit = audit;
        this.reads = reads;
        this.publications = publications;
    }

    @Override
    public Backlog backlog() {
        return Backlog.MERGE_REQUESTS_TO_READ;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        HostMergeRequestsRecord row =
                session.read(tx -> tx.sql().fetchSingle(HOST_MERGE_REQUESTS, HOST_MERGE_REQUESTS.ID.eq(item.key())));
        Optional<Consumer<Tx>> part = row.getWholeWanted() <= item.done() && !item.pollDue()
                ? PartialReading.read(session, item, row)
                : Optional.empty();
        part.ifPresentOrElse(
                store -> session.write(tx -> {
                    tx.lock(row.getProjectId());
                    store.accept(tx);
                    backlog().finishKeepingPoll(tx, item, session.nextPoll(tx));
                    settle(tx, row);
                }),
                () -> readWhole(session, item, row));
    }

    private void readWhole(HostSession session, Backlog.Item item, HostMergeRequestsRecord row) {
        UUID project = row.getProjectId();
        Optional<HostRepository> repository = session.repository(project);
        HostMergeRequest there = repository
                .flatMap(found -> session.host().mergeRequest(found, row.getIid()))
                .orElse(null);
        if (there == null) {
            session.write(tx -> {
                tx.lock(project);
                MergeRequests.find(tx, project, row.getIid())
                        .filter(MergeRequest::isOpen)
                        .ifPresent(gone -> MergeRequests.close(tx, Namespaces.project(tx, project), gone));
                backlog().finish(tx, item, null);
                settle(tx, row);
            });
            return;
        }
        HostMergeRequest.MergeTime mergeTime =
                there.state() == HostMergeRequest.State.MERGED ? there.mergeTime() : null;
        Instant mergedAt = mergeTime == null ? null : session.read(Tx::now).minus(mergeTime.ago());
        Optional<HostBranch> target = session.host().branch(repository.orElseThrow(), there.targetBranch());
        String rule = targetRule(session, target, project, there.targetBranch()).orElse(null);

        boolean followsComments = switch (there.state()) {
            case OPENED ->
                target.isPresent() && lookups.follow(session, project, repository.orElseThrow(), target.get());
            // By now the target holds the policy that it brought, and not the one that it was merged under.
            case MERGED -> row.getFollowsComments() || lookups.hasFile(session, project, there.targetBranch());
            case CLOSED -> false;
        };
        Optional<MirroredComments> comments = followsComments
                ? MirroredComments.read(
                        session,
                        repository.orElseThrow(),
                        project,
                        there.number(),
                        /* withReviews= */ !there.reviews().isEmpty())
                : Optional.empty();
        Map<String, UUID> users = session.users(MirroredFacts.accounts(there));
        MirroredFacts.History history = history(session, repository.orElseThrow(), project, there);
        boolean unprovenBot = !history.pushedByAuthor() && BotPushes.isByExemptBot(session, there);
        session.write(tx -> {
            tx.lock(project);
            var facts = new MirroredFacts(
                    tx, Namespaces.project(tx, project), MergeRequests.find(tx, project, row.getIid()), users);
            Optional<MergeRequest> whenLastListed = facts.before()
                    .filter(old -> comments.isPresent()
                            && !MergeRequests.facts(tx, old).unknown().contains(Snapshot.Fact.COMMENTS));
            MergeRequest stored = facts.store(there, history, rule, comments.isPresent());
            comments.ifPresent(read -> read.storeReviewTexts(tx, facts.project(), stored, there.reviews(), users));
            boolean reviewsChanged = facts.storeReviews(stored, there.reviews(), there.headSince() != null);
            reviewsChanged |= comments.isPresent()
                    && comments.get()
                            .store(
                                    tx,
                                    facts.project(),
                                    stored,
                                    Comment.Setting.since(
                                            whenLastListed, facts.before().orElse(stored), stored));
            boolean newPipeline = keepPosition(tx, row, there, followsComments);
            if (mergeTime != null && mergedAt != null) {
                MergeRequests.dateMerge(tx, stored, mergedAt, mergeTime.at());
            }
            if (there.state() == HostMergeRequest.State.MERGED) {
                checkMerge(facts, item.key(), there, reviewsChanged);
            }
            if (stored.isOpen() && RunMirror.follows(tx, session.connection(), project)) {
                boolean changed = newPipeline
                        || facts.before()
                                .filter(old -> old.version() == stored.version())
                                .isEmpty();
                reads.runs(tx, row.getConnectionId(), project, List.of(stored.headSha()), /* again= */ changed);
                reads.runs(tx, row.getConnectionId(), project, List.of(stored.baseSha()), /* again= */ false);
            }
            boolean newHead = facts.before()
                    .filter(old -> old.headSha().equals(stored.headSha()))
                    .isEmpty();
            Instant nextPoll = unprovenBot && newHead ? tx.now().plus(BotPushes.RECORD_LAG) : session.nextPoll(tx);
            backlog().finish(tx, item, stored.isOpen() ? nextPoll : null);
            settle(tx, row);
            if (newPipeline) {
                // Last, since whoever stores a decision also locks the merge request before its publication.
                publications.want(tx, MERGE_REQUESTS.ID.eq(stored.key()));
            }
        });
    }

    /** Returns whether the pipeline is another one, which then needs our status too. */
    private static boolean keepPosition(
            Tx tx, HostMergeRequestsRecord row, HostMergeRequest there, boolean followsComments) {
        tx.sql()
                .update(HOST_MERGE_REQUESTS)
                .set(HOST_MERGE_REQUESTS.PIPELINE, MirroredPipelines.column(there.pipeline()))
                .set(HOST_MERGE_REQUESTS.HEAD_SINCE, there.headSince())
                .set(HOST_MERGE_REQUESTS.FOLLOWS_COMMENTS, followsComments)
                .where(HOST_MERGE_REQUESTS.ID.eq(row.getId()))
                .execute();
        return !Objects.equals(there.pipeline(), MirroredPipelines.read(row.getPipeline()));
    }

    /** No facts are owed any more, unless another event has come meanwhile. */
    private void settle(Tx tx, HostMergeRequestsRecord row) {
        if (tx.sql()
                        .fetchExists(
                                HOST_MERGE_REQUESTS,
                                HOST_MERGE_REQUESTS.ID.eq(row.getId()),
                                HOST_MERGE_REQUESTS.DONE.eq(HOST_MERGE_REQUESTS.WANTED))
                && MergeRequests.setFactsOwed(tx, row.getProjectId(), row.getIid(), /* owed= */ false)) {
            publications.wantBusyQueues(tx, MERGE_REQUESTS.PROJECT_ID.eq(row.getProjectId()));
        }
        if (row.getEventAt() != null) {
            EventDelays.dropIfSettled(tx, HOST_MERGE_REQUESTS.ID.eq(row.getId()));
        }
    }

    /** A rule that has just been deleted still counts, since it is put back unless that is accepted. */
    private static Optional<String> targetRule(
            HostSession session, Optional<HostBranch> branch, UUID project, String target) {
        return branch.map(HostBranch::rule)
                .or(() -> session.read(
                        tx -> Optional.ofNullable(GatedBranch.of(tx, project).get(target))
                                .map(GatedBranch::rule)));
    }

    /** A merged one is read whole too, so that it can be decided as it was merged. */
    private MirroredFacts.History history(
            HostSession session, HostRepository repository, UUID project, HostMergeRequest there) {
        if (there.state() == HostMergeRequest.State.CLOSED) {
            return new MirroredFacts.History(List.of(), null, List.of(), /* pushedByAuthor= */ false);
        }
        Optional<MergeRequest> onSameBase = session.read(tx -> MergeRequests.find(tx, project, there.number()))
                .filter(known -> known.state() != MergeRequestState.CLOSED
                        && known.baseSha().equals(there.baseSha()));
        Optional<MergeRequest> onSameHead =
                onSameBase.filter(known -> known.headSha().equals(there.headSha()));
        return new MirroredFacts.History(
                onSameBase
                        .map(MergeRequest::baseAncestors)
                        .orElseGet(() ->
                                session.host().ancestors(repository, there.baseSha(), MergeRequest.MAX_ANCESTORS)),
                onSameHead
                        .filter(known -> !there.unknown().contains(Snapshot.Fact.FILES))
                        .map(MergeRequest::patchId)
                        .or(() -> there.state() == HostMergeRequest.State.OPENED
                                ? session.host().patchId(repository, there)
                                : Optional.empty())
                        .orElse(null),
                policyFile.faults(session, repository, there),
                BotPushes.areAllByAuthor(session, repository, there, onSameHead));
    }

    /** Once, and only if we saw it open or saw it land: an event can also come for one that was merged long before our time. */
    private void checkMerge(MirroredFacts facts, UUID row, HostMergeRequest there, boolean reviewsChanged) {
        Tx tx = facts.tx();
        int due = tx.sql()
                .update(HOST_MERGE_REQUESTS)
                .set(HOST_MERGE_REQUESTS.MERGE_CHECKED, true)
                .where(HOST_MERGE_REQUESTS.ID.eq(row), HOST_MERGE_REQUESTS.MERGE_CHECKED.isFalse())
                .and(
                        facts.before().filter(MergeRequest::isOpen).isPresent()
                                ? DSL.noCondition()
                                : HOST_MERGE_REQUESTS.LANDED.isTrue())
                .execute();
        if (due > 0) {
            audit.check(
                    tx,
                    facts.project(),
                    MergeRequests.find(tx, facts.project().key(), there.number())
                            .orElseThrow(),
                    facts.user(there.mergedBy()),
                    reviewsChanged);
        }
    }
}
