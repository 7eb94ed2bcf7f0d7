package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The commits that a rule's options leave to be reckoned with: the mainline, less update merges and ignored commits. */
final class History {
    private final Set<@Nullable String> contributors = new HashSet<>();
    private @Nullable Push lastPush;

    record Push(String sha, Instant at) {}

    History(PullRequest request, RuleOptions options) {
        List<Change.Commit> mainline = request.mainline();
        Set<String> shas = new HashSet<>();
        if (options.ignoreUpdateMerges()) {
            mainline.forEach(commit -> shas.add(commit.sha()));
        }
        // A commit with no time of its own came with its nearest descendant that has one.
        Instant pushedAt = request.now();
        for (Change.Commit commit : mainline) {
            pushedAt = Objects.requireNonNullElse(commit.pushedAt(), pushedAt);
            if ((options.ignoreUpdateMerges() && isUpdateMerge(commit, shas))
                    || isIgnored(commit, options.ignoreCommitsBy(), request)) {
                continue;
            }
            contributors.add(commit.author());
            contributors.add(commit.committer());
            if (lastPush == null) {
                lastPush = new Push(commit.sha(), pushedAt);
            }
        }
    }

    boolean hasCommitBy(String user) {
        return contributors.contains(user);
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

    private static boolean isUpdateMerge(Change.Commit commit, Set<String> mainline) {
        List<String> parents = commit.parents();
        return commit.viaWeb()
                && parents.size() == 2
                && mainline.contains(parents.get(0))
                && !mainline.contains(parents.get(1));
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
