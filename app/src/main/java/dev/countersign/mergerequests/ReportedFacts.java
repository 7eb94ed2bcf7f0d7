package dev.countersign.mergerequests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Lays a report over the facts that are stored. After a new head, files and commits that it leaves out are unknown, and the rest is empty. */
final class ReportedFacts {
    private static final Facts NOTHING = new Facts(
            "",
            null,
            false,
            List.of(),
            List.of(),
            List.of(),
            Map.of(),
            Map.of(),
            List.of(Snapshot.Fact.FILES, Snapshot.Fact.COMMITS),
            List.of(),
            null);

    private ReportedFacts() {}

    static Facts merge(
            Tx tx,
            UpsertInput input,
            String headSha,
            String baseSha,
            Optional<MergeRequest> before,
            ProposedFiles proposed) {
        Facts old = before.map(stored -> MergeRequests.facts(tx, stored)).orElse(NOTHING);
        Facts ofHead = before.filter(stored -> stored.headSha().equals(headSha)).isPresent() ? old : NOTHING;
        Facts ofDiff = before.filter(stored -> stored.baseSha().equals(baseSha)).isPresent() ? ofHead : NOTHING;
        List<Snapshot.Fact> unknown = new ArrayList<>(ofDiff.unknown());
        if (input.files() != null) {
            unknown.remove(Snapshot.Fact.FILES);
            input.files().forEach(ReportedFacts::check);
        }
        if (input.commits() != null) {
            unknown.remove(Snapshot.Fact.COMMITS);
        }
        return new Facts(
                requireNonNullElse(input.body(), old.body()),
                input.bodyEditedAt() == null ? old.bodyEditedAt() : input.bodyEditedAt(),
                requireNonNullElse(input.draft(), old.draft()),
                requireNonNullElse(input.labels(), old.labels()),
                requireNonNullElse(input.files(), ofDiff.files()),
                input.commits() == null ? ofDiff.commits() : commits(tx, input.commits(), headSha, before, old),
                input.statuses() == null
                        ? ofHead.statuses()
                        : input.statuses().stream()
                                .collect(toMap(
                                        UpsertInput.CommitStatus::name,
                                        UpsertInput.CommitStatus::state,
                                        (older, newer) -> newer)),
                input.workflows() == null
                        ? ofHead.workflows()
                        : input.workflows().stream()
                                .collect(toMap(
                                        UpsertInput.Workflow::path,
                                        UpsertInput.Workflow::conclusions,
                                        (older, newer) -> newer)),
                unknown,
                input.policyFile() == null
                        ? ofHead.policyFileFaults()
                        : proposed.faults(input.policyFile().getBytes(UTF_8)),
                input.solePusher() == null
                        ? ofDiff.solePusher()
                        : Users.requireAlias(tx, input.solePusher()).key());
    }

    private static void check(Change.ChangedFile file) {
        if (file.path().isEmpty() || file.additions() < 0 || file.deletions() < 0) {
            throw RefusalException.invalid("A file needs a path, and counts of lines that are not negative.");
        }
        if (file.status() == Change.FileStatus.RENAMED && file.previousPath() == null) {
            throw RefusalException.invalid("The renamed file " + Inputs.quote(file.path()) + " needs a previousPath.");
        }
    }

    private static List<Facts.Commit> commits(
            Tx tx, List<UpsertInput.Commit> reported, String headSha, Optional<MergeRequest> before, Facts old) {
        PushTimes pushTimes = new PushTimes(
                tx,
                before,
                old.commits(),
                headSha,
                reported.stream()
                        .map(commit -> Inputs.sha("A commit's sha", commit.sha()))
                        .toList());
        Map<String, UUID> users = new HashMap<>();
        List<Facts.Commit> commits = new ArrayList<>();
        for (UpsertInput.Commit commit : reported) {
            String sha = Inputs.sha("A commit's sha", commit.sha());
            Change.Signature signature = commit.signature();
            commits.add(new Facts.Commit(
                    sha,
                    commit.parents().stream()
                            .map(parent -> Inputs.sha("A parent", parent))
                            .toList(),
                    user(tx, users, commit.author()),
                    user(tx, users, commit.committer()),
                    pushTimes.of(sha, commit.pushedAt()),
                    commit.viaWeb(),
                    signature == null
                            ? null
                            : new Facts.Signature(
                                    signature.type(),
                                    signature.valid(),
                                    user(tx, users, signature.signer()),
                                    signature.keyId())));
        }
        if (commits.stream().noneMatch(commit -> commit.sha().equals(headSha))) {
            throw RefusalException.invalid("commits must include the head commit " + headSha + ".");
        }
        return commits;
    }

    private static @Nullable UUID user(Tx tx, Map<String, UUID> found, @Nullable String username) {
        return username == null
                ? null
                : found.computeIfAbsent(
                        username, name -> Users.requireAlias(tx, name).key());
    }
}
