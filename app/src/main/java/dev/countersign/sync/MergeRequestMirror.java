package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Reads one merge request through the host's API, and stores its facts and reviews. */
@Component
class MergeRequestMirror implements HostTask {
    private final ProposedPolicyFile policyFile;
    private final MergeAudit audit;
    private final ReadRequests reads;
    private final Publications publications;

    MergeRequestMirror(ProposedPolicyFile policyFile, MergeAudit audit, ReadRequests reads, Publications publications) {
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
        boolean reviewsAlone = row.getWholeWanted() <= item.done() && !item.pollDue();
        if (!reviewsAlone || !readReviews(session, item, row)) {
            readWhole(session, item, row);
        }
    }

    /** Returns false if more than the reviews may have changed. */
    private boolean readReviews(HostSession session, Backlog.Item item, HostMergeRequestsRecord row) {
        UUID project = row.getProjectId();
        Optional<MergeRequest> known = session.read(tx -> MergeRequests.find(tx, project, row.getIid())
                .filter(found -> found.isOpen()
                        && !MergeRequests.facts(tx, found).unknown().contains(Snapshot.Fact.REVIEWS)));
        Optional<List<HostMergeRequest.Review>> reviews = known.flatMap(found -> reviewsAt(session, found, row));
        if (reviews.isEmpty()) {
            return false;
        }
        session.write(tx -> MirroredRepositories.confirm(tx, project, /* same= */ true));
        Map<String, UUID> users = session.users(
                reviews.get().stream().map(HostMergeRequest.Review::reviewer).toList());
        session.write(tx -> {
            tx.lock(project);
            new MirroredFacts(tx, Namespaces.project(tx, project), known, users)
                    .storeReviews(known.orElseThrow(), reviews.get(), /* placedByTime= */ false);
            backlog().finishKeepingPoll(tx, item, session.nextPoll(tx));
            settle(tx, row);
        });
        return true;
    }

    private static Optional<List<HostMergeRequest.Review>> reviewsAt(
            HostSession session, MergeRequest known, HostMergeRequestsRecord row) {
        HostRepository repository = session.read(tx -> MirroredRepositories.lastKnown(tx, known.projectKey()));
        var position = new HostMergeRequest.Position(
                known.number(),
                known.headSha(),
                known.targetBranch(),
                MirroredPipelines.read(row.getPipeline()),
                row.getHeadSince());
        try {
            return session.host().reviews(repository, position);
        } catch (HostException e) {
            // The repository may have another name by now, which a whole reading finds.
            if (e.reason() != HostException.Reason.REFUSED) {
                throw e;
            }
            return Optional.empty();
        }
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
        String rule = targetRule(session, repository.orElseThrow(), project, there.targetBranch())
                .orElse(null);
        Map<String, UUID> users = session.users(MirroredFacts.accounts(there));
        MirroredFacts.History history = history(session, repository.orElseThrow(), project, there);
        session.write(tx -> {
            tx.lock(project);
            var facts = new MirroredFacts(
                    tx, Namespaces.project(tx, project), MergeRequests.find(tx, project, row.getIid()), users);
            MergeRequest stored = facts.store(there, history, rule);
            boolean reviewsChanged = facts.storeReviews(stored, there.reviews(), there.headSince() != null);
            boolean newPipeline = keepPipeline(tx, row, there);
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
            backlog().finish(tx, item, stored.isOpen() ? session.nextPoll(tx) : null);
            settle(tx, row);
            if (newPipeline) {
                // Last, since whoever stores a decision also locks the merge request before its publication.
                publications.want(tx, MERGE_REQUESTS.ID.eq(stored.key()));
            }
        });
    }

    /** Returns whether it is another one, which then needs our status too. */
    private static boolean keepPipeline(Tx tx, HostMergeRequestsRecord row, HostMergeRequest there) {
        tx.sql()
                .update(HOST_MERGE_REQUESTS)
                .set(HOST_MERGE_REQUESTS.PIPELINE, MirroredPipelines.column(there.pipeline()))
                .set(HOST_MERGE_REQUESTS.HEAD_SINCE, there.headSince())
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
    }

    /** A rule that has just been deleted still counts, since it is put back unless that is accepted. */
    private static Optional<String> targetRule(
            HostSession session, HostRepository repository, UUID project, String target) {
        return session.host()
                .branch(repository, target)
                .map(HostBranch::rule)
                .or(() -> session.read(
                        tx -> Optional.ofNullable(GatedBranch.of(tx, project).get(target))
                                .map(GatedBranch::rule)));
    }

    /** A merged one is read whole too, so that it can be decided as it was merged. */
    private MirroredFacts.History history(
            HostSession session, HostRepository repository, UUID project, HostMergeRequest there) {
        if (there.state() == HostMergeRequest.State.CLOSED) {
            return new MirroredFacts.History(List.of(), null, List.of());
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
                policyFile.faults(session.host(), repository, there));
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
