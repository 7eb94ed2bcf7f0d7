package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;

import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.Facts;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Review;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.mergerequests.Revision;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads one merge request through the host's API, and stores its facts and reviews. */
@Component
class MergeRequestMirror implements HostTask {
    /** What takes further calls to learn, and stays the same while the head and the base do. */
    private record History(
            List<String> baseAncestors, @Nullable String patchId, List<String> policyFileFaults) {}

    private final ProposedPolicyFile policyFile;
    private final MergeAudit audit;

    MergeRequestMirror(ProposedPolicyFile policyFile, MergeAudit audit) {
        this.policyFile = policyFile;
        this.audit = audit;
    }

    @Override
    public Backlog backlog() {
        return Backlog.MERGE_REQUESTS_TO_READ;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        Condition self = HOST_MERGE_REQUESTS.ID.eq(item.key());
        HostMergeRequestsRecord row = session.read(tx -> tx.sql().fetchSingle(HOST_MERGE_REQUESTS, self));
        UUID project = row.getProjectId();
        Optional<HostRepository> repository = session.repository(project);
        Optional<HostMergeRequest> found =
                repository.flatMap(there -> session.host().mergeRequest(there, row.getIid()));
        String rule = found.flatMap(
                        there -> targetRule(session, repository.orElseThrow(), project, there.targetBranch()))
                .orElse(null);
        Map<String, UUID> users =
                found.map(there -> session.users(accounts(there))).orElse(Map.of());

        Optional<History> history = found.map(there -> history(session, repository.orElseThrow(), project, there));

        session.write(tx -> {
            tx.lock(project);
            Optional<MergeRequest> before = MergeRequests.find(tx, project, row.getIid());
            if (found.isPresent()) {
                Project itsProject = Namespaces.project(tx, project);
                boolean reviewsChanged = store(tx, itsProject, before, found.get(), history.orElseThrow(), rule, users);
                if (found.get().state() == HostMergeRequest.State.MERGED) {
                    checkMerge(tx, item.key(), itsProject, before, found.get(), users, reviewsChanged);
                }
            } else {
                before.filter(MergeRequest::isOpen)
                        .ifPresent(gone -> MergeRequests.close(tx, Namespaces.project(tx, project), gone));
            }
            boolean open = found.filter(there -> there.state() == HostMergeRequest.State.OPENED)
                    .isPresent();
            backlog().finish(tx, item, open ? session.nextPoll(tx) : null);
            if (tx.sql()
                    .fetchExists(HOST_MERGE_REQUESTS, self, HOST_MERGE_REQUESTS.DONE.eq(HOST_MERGE_REQUESTS.WANTED))) {
                MergeRequests.setFactsOwed(tx, project, row.getIid(), /* owed= */ false);
            }
        });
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
    private History history(HostSession session, HostRepository repository, UUID project, HostMergeRequest there) {
        if (there.state() == HostMergeRequest.State.CLOSED) {
            return new History(List.of(), null, List.of());
        }
        Optional<MergeRequest> onSameBase = session.read(tx -> MergeRequests.find(tx, project, there.number()))
                .filter(known -> known.state() != MergeRequestState.CLOSED
                        && known.baseSha().equals(there.baseSha()));
        Optional<MergeRequest> onSameHead =
                onSameBase.filter(known -> known.headSha().equals(there.headSha()));
        return new History(
                onSameBase
                        .map(MergeRequest::baseAncestors)
                        .orElseGet(() ->
                                session.host().ancestors(repository, there.baseSha(), MergeRequest.MAX_ANCESTORS)),
                onSameHead
                        .map(MergeRequest::patchId)
                        .or(() -> there.state() == HostMergeRequest.State.OPENED
                                ? session.host().patchId(repository, there)
                                : Optional.empty())
                        .orElse(null),
                policyFile.faults(session.host(), repository, there));
    }

    /** Once, and only if we saw it open or saw it land: an event can also come for one that was merged long before our time. */
    private void checkMerge(
            Tx tx,
            UUID row,
            Project project,
            Optional<MergeRequest> before,
            HostMergeRequest there,
            Map<String, UUID> users,
            boolean reviewsChanged) {
        int due = tx.sql()
                .update(HOST_MERGE_REQUESTS)
                .set(HOST_MERGE_REQUESTS.MERGE_CHECKED, true)
                .where(HOST_MERGE_REQUESTS.ID.eq(row), HOST_MERGE_REQUESTS.MERGE_CHECKED.isFalse())
                .and(
                        before.filter(MergeRequest::isOpen).isPresent()
                                ? DSL.noCondition()
                                : HOST_MERGE_REQUESTS.LANDED.isTrue())
                .execute();
        if (due > 0) {
            audit.check(
                    tx,
                    project,
                    MergeRequests.find(tx, project.key(), there.number()).orElseThrow(),
                    user(users, there.mergedBy()),
                    reviewsChanged);
        }
    }

    /** The diff that a review of this commit saw, if the commit is the head or was the last one. */
    private static @Nullable String patchIdAt(@Nullable String sha, Optional<MergeRequest> before, MergeRequest now) {
        return Stream.concat(before.stream(), Stream.of(now))
                .filter(version -> version.headSha().equals(sha))
                .map(MergeRequest::patchId)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Returns whether its reviews changed. */
    private static boolean store(
            Tx tx,
            Project project,
            Optional<MergeRequest> before,
            HostMergeRequest there,
            History history,
            @Nullable String rule,
            Map<String, UUID> users) {
        Optional<Facts> old = before.map(known -> MergeRequests.facts(tx, known));
        MergeRequest stored = MergeRequests.store(
                tx,
                project,
                new Revision(
                        there.number(),
                        MergeRequestState.valueOf(there.state().name()),
                        Inputs.storable(there.title()),
                        HostProposals.proposer(tx, project.key(), there)
                                .orElse(requireNonNull(users.get(there.author().id()))),
                        Inputs.storable(there.sourceBranch()),
                        there.targetBranch(),
                        rule,
                        there.headSha(),
                        there.baseSha(),
                        history.baseAncestors(),
                        history.patchId(),
                        there.webUrl(),
                        there.createdAt().truncatedTo(ChronoUnit.MICROS),
                        facts(tx, there, history, old, users)));
        // The host does not say which target a review was for. One that we first see together with a new target may
        // have been given for the old one, so that is what it counts for.
        String target = before.map(MergeRequest::targetBranch).orElse(there.targetBranch());
        return Reviews.mirror(
                tx,
                project,
                stored,
                there.reviews().stream()
                        .map(review -> new Review(
                                review.id(),
                                requireNonNull(users.get(review.reviewer().id())),
                                review.state(),
                                review.sha(),
                                patchIdAt(review.sha(), before, stored),
                                target,
                                Inputs.storable(review.body()),
                                review.at().truncatedTo(ChronoUnit.MICROS),
                                /* freshLogin= */ false,
                                null,
                                null))
                        .toList());
    }

    private static Facts facts(
            Tx tx, HostMergeRequest there, History history, Optional<Facts> old, Map<String, UUID> users) {
        Map<String, Instant> pushTimes = old.map(Facts::pushTimes).orElse(Map.of());
        List<Facts.Commit> commits = new ArrayList<>();
        for (HostMergeRequest.Commit commit : there.commits()) {
            HostMergeRequest.Signature signature = commit.signature();
            commits.add(new Facts.Commit(
                    commit.sha(),
                    commit.parents(),
                    user(users, commit.author()),
                    user(users, commit.committer()),
                    pushTimes.getOrDefault(commit.sha(), tx.now()),
                    /* viaWeb= */ false,
                    signature == null
                            ? null
                            : new Facts.Signature(
                                    signature.type(), signature.valid(), user(users, signature.signer()), null)));
        }
        Set<Snapshot.Fact> unknown =
                EnumSet.of(Snapshot.Fact.COMMENTS, Snapshot.Fact.STATUSES, Snapshot.Fact.WORKFLOWS);
        unknown.addAll(there.unknown());
        Instant bodyEditedAt = old.map(known -> known.body().equals(there.body()) ? known.bodyEditedAt() : tx.now())
                .orElse(null);
        return new Facts(
                there.body(),
                bodyEditedAt,
                there.draft(),
                there.labels(),
                there.files(),
                commits,
                Map.of(),
                Map.of(),
                List.copyOf(unknown),
                history.policyFileFaults());
    }

    private static @Nullable UUID user(Map<String, UUID> users, @Nullable HostAccount account) {
        return account == null ? null : users.get(account.id());
    }

    private static List<HostAccount> accounts(HostMergeRequest there) {
        Stream<HostAccount> ofCommits = there.commits().stream()
                .flatMap(commit -> Stream.of(
                        commit.author(),
                        commit.committer(),
                        commit.signature() == null ? null : commit.signature().signer()))
                .filter(Objects::nonNull);
        Stream<HostAccount> reviewers = there.reviews().stream().map(HostMergeRequest.Review::reviewer);
        return Stream.concat(
                        Stream.of(there.author(), there.mergedBy()).filter(Objects::nonNull),
                        Stream.concat(ofCommits, reviewers))
                .toList();
    }
}
