package dev.countersign.hosts.github;

import dev.countersign.engine.Change.ChangedFile;
import dev.countersign.engine.Change.FileStatus;
import dev.countersign.engine.Snapshot.Fact;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.MergeBases;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The files, commits and merge base of a pull request. */
record Changes(List<ChangedFile> files, List<HostMergeRequest.Commit> commits, String mergeBase, List<Fact> unknown) {
    private static final int MAX_FILES = 3_000;

    /**
     * A pull request's own lists start from the target as it was at the last push. Once the target has gained some of its
     * commits, they hide a later commit that undoes those. So an open one is compared with the target as it is now.
     */
    static Changes read(Repo repo, Graphql graphql, Json pull, boolean open) {
        String head = pull.at("head").at("sha").text();
        String recorded = pull.at("base").at("sha").text();
        String base = open ? repo.tip(pull.at("base").at("ref").text()).orElse(recorded) : recorded;
        Comparison comparison = Comparison.of(repo, base, head).orElse(null);
        if (comparison != null && comparison.length() == 0 && !base.equals(recorded)) {
            // It has just landed, and is yet to be marked as merged. It must not be judged as changing nothing.
            comparison = Comparison.of(repo, recorded, head).orElse(null);
        }
        if (comparison == null) {
            return new Changes(List.of(), List.of(), recorded, List.of(Fact.FILES, Fact.COMMITS));
        }
        Optional<List<Json>> files = comparison.files();
        if (comparison.length() == pull.at("commits").number()) {
            long count = pull.at("changed_files").number();
            files = files.filter(list -> list.size() >= count).or(() -> listed(repo, pull, head, count));
        }
        Optional<List<HostMergeRequest.Commit>> commits =
                comparison.commits().map(log -> parentsFirst(log, SigningKeys.of(graphql, log)));
        String mergeBase = comparison.mergeBase();
        files = files.filter(
                any -> commits.filter(log -> isOnlyBase(repo, mergeBase, log)).isPresent());
        List<Fact> unknown = new ArrayList<>();
        if (files.isEmpty()) {
            unknown.add(Fact.FILES);
        }
        if (commits.isEmpty()) {
            unknown.add(Fact.COMMITS);
        }
        return new Changes(
                files.orElse(List.of()).stream().map(Changes::file).toList(),
                commits.orElse(List.of()),
                mergeBase,
                List.copyOf(unknown));
    }

    /** Compared this way round, an ancestor has no diff for GitHub to work out. */
    private static boolean isOnlyBase(Repo repo, String base, List<HostMergeRequest.Commit> commits) {
        return MergeBases.isOnly(
                base,
                MergeBases.graph(commits),
                parent -> Comparison.of(repo, base, parent)
                        .filter(comparison -> comparison.mergeBase().equals(parent))
                        .isPresent());
    }

    private static List<HostMergeRequest.Commit> parentsFirst(
            List<Json> oldestFirst, Map<String, SigningKeys.Key> keys) {
        List<HostMergeRequest.Commit> newestFirst = new ArrayList<>(oldestFirst.stream()
                .map(json -> commit(json, keys.getOrDefault(json.at("sha").text(), SigningKeys.Key.NONE)))
                .toList());
        Collections.reverse(newestFirst);
        return CommitGraph.parentsFirst(newestFirst);
    }

    /** A list that fills the cap may have been cut, and so may its count. */
    private static Optional<List<Json>> listed(Repo repo, Json pull, String head, long count) {
        if (count == 0 || count >= MAX_FILES) {
            return Optional.empty();
        }
        Call call = repo.get("/pulls/" + pull.at("number").number() + "/files", Need.PULL_REQUESTS);
        return LinkedPages.upTo(repo.api(), call, null, MAX_FILES)
                .filter(files -> files.size() == count && files.stream().allMatch(file -> belongsTo(file, head)));
    }

    /** A file's link names the head that it was listed for, which also shows a push there and back again. */
    private static boolean belongsTo(Json file, String head) {
        String link = file.at("contents_url").textOrEmpty();
        return link.isEmpty()
                || link.endsWith("=" + head)
                || file.at("status").text().equals("removed");
    }

    private static ChangedFile file(Json file) {
        FileStatus status = switch (file.at("status").text()) {
            case "added", "copied" -> FileStatus.ADDED;
            case "removed" -> FileStatus.DELETED;
            case "renamed" -> FileStatus.RENAMED;
            default -> FileStatus.MODIFIED;
        };
        return new ChangedFile(
                file.at("filename").text(),
                status,
                status == FileStatus.RENAMED ? file.at("previous_filename").text() : null,
                (int) file.at("additions").number(),
                (int) file.at("deletions").number());
    }

    private static HostMergeRequest.Commit commit(Json commit, SigningKeys.Key key) {
        HostAccount committer = Accounts.real(commit.at("committer")).orElse(null);
        return new HostMergeRequest.Commit(
                commit.at("sha").text(),
                Comparison.parents(commit),
                Accounts.real(commit.at("author")).orElse(null),
                committer,
                signature(commit.at("commit").at("verification"), committer, key),
                key.isGitHubs());
    }

    /** GitHub verifies a signature only against the committer's own keys. */
    private static HostMergeRequest.@Nullable Signature signature(
            Json verification, @Nullable HostAccount committer, SigningKeys.Key key) {
        String armor = verification.at("signature").textOrEmpty();
        if (armor.isEmpty()) {
            return null;
        }
        String type = armor.startsWith("-----BEGIN SSH") ? "ssh" : armor.startsWith("-----BEGIN PGP") ? "gpg" : "x509";
        boolean valid = verification.at("verified").flag();
        return new HostMergeRequest.Signature(type, valid, valid ? committer : null, key.id());
    }
}
