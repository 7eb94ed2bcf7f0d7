package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The commits that a rule's options leave to be reckoned with: the mainline, less update merges and ignored commits. */
final class History {
    private final List<Change.Commit> commits = new ArrayList<>();
    private @Nullable Push lastPush;

    record Push(String sha, Instant at) {}

    History(PullRequest request, RuleOptions options) {
        List<Change.Commit> mainline = request.mainline();
        // A commit with no time of its own came with its nearest descendant that has one.
        Instant pushedAt = request.now();
        for (Change.Commit commit : mainline) {
            pushedAt = Objects.requireNonNullElse(commit.pushedAt(), pushedAt);
            if ((options.ignoreUpdateMerges() && isUpdateMerge(commit, mainline))
                    || isIgnored(commit, options.ignoreCommitsBy(), request)) {
                continue;
            }
            commits.add(commit);
            if (lastPush == null) {
                lastPush = new Push(commit.sha(), pushedAt);
            }
        }
    }

    boolean hasCommitBy(String user) {
        for (Change.Commit commit : commits) {
            if (user.equals(commit.author()) || user.equals(commit.committer())) {
                return true;
            }
        }
        return false;
    }

    /** Null when no commit is left. */
    @Nullable
    Push lastPush() {
        return lastPush;
    }

    /** Its author and committer, as far as the host knows them. */
    static List<String> usersOf(Change.Commit commit) {
        List<String> users = new ArrayList<>(2);
        if (commit.author() != null && !commit.author().isEmpty()) {
            users.add(commit.author());
        }
        if (commit.committer() != null && !commit.committer().isEmpty()) {
            users.add(commit.committer());
        }
        return users;
    }

    private static boolean isUpdateMerge(Change.Commit commit, List<Change.Commit> mainline) {
        List<String> parents = commit.parents();
        return commit.viaWeb()
                && parents.size() == 2
                && has(mainline, parents.get(0))
                && !has(mainline, parents.get(1));
    }

    private static boolean has(List<Change.Commit> commits, String sha) {
        return commits.stream().anyMatch(commit -> commit.sha().equals(sha));
    }

    private static boolean isIgnored(Change.Commit commit, Actors ignored, PullRequest request) {
        if (ignored.namesNobody()) {
            return false;
        }
        List<String> users = usersOf(commit);
        for (String user : users) {
            if (!ignored.include(user, request)) {
                return false;
            }
        }
        return !users.isEmpty();
    }
}
