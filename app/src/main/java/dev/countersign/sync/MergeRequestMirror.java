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
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads one merge request through the host's API, and stores its facts and reviews. */
@Component
class MergeRequestMirror implements HostTask {
    /** What takes further calls to learn, and stays the same while the head and the base do. */
    private record History(
            List<String> baseAncestors, @Nullable String patchId) {}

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
        String rule = found.flatMap(there -> session.host().branch(repository.orElseThrow(), there.targetBranch()))
                .map(HostBranch::rule)
                .orElse(null);
        Map<String, UUID> users =
                found.map(there -> session.users(accounts(there))).orElse(Map.of());

        Optional<History> history = found.map(there -> history(session, repository.orElseThrow(), project, there));

        session.write(tx -> {
            tx.lock(project);
            Optional<MergeRequest> before = MergeRequests.find(tx, project, row.getIid());
            if (found.isPresent()) {
                store(tx, Namespaces.project(tx, project), before, found.get(), history.orElseThrow(), rule, users);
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

    private static History history(
            HostSession session, HostRepository repository, UUID project, HostMergeRequest there) {
        if (there.state() != HostMergeRequest.State.OPENED) {
            return new History(List.of(), null);
        }
        Optional<MergeRequest> onSameBase = session.read(tx -> MergeRequests.find(tx, project, there.number()))
                .filter(known -> known.isOpen() && known.baseSha().equals(there.baseSha()));
        return new History(
                onSameBase
                        .map(MergeRequest::baseAncestors)
                        .orElseGet(() ->
                                session.host().ancestors(repository, there.baseSha(), MergeRequest.MAX_ANCESTORS)),
                onSameBase
                        .filter(known -> known.headSha().equals(there.headSha()))
                        .map(MergeRequest::patchId)
                        .or(() -> session.host().patchId(repository, there))
                        .orElse(null));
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

    private static void store(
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
                        requireNonNull(users.get(there.author().id())),
                        Inputs.storable(there.sourceBranch()),
                        there.targetBranch(),
                        rule,
                        there.headSha(),
                        there.baseSha(),
                        history.baseAncestors(),
                        history.patchId(),
                        there.webUrl(),
                        there.createdAt().truncatedTo(ChronoUnit.MICROS),
                        facts(tx, there, old, users)));
        // The host does not say which target a review was for. One that we first see together with a new target may
        // have been given for the old one, so that is what it counts for.
        String target = before.map(MergeRequest::targetBranch).orElse(there.targetBranch());
        Reviews.mirror(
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

    private static Facts facts(Tx tx, HostMergeRequest there, Optional<Facts> old, Map<String, UUID> users) {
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
                List.of());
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
        return Stream.concat(Stream.of(there.author()), Stream.concat(ofCommits, reviewers))
                .toList();
    }
}
