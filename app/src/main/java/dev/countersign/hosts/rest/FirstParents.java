package dev.countersign.hosts.rest;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostLanding;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells merges from pushes along a branch's own history, where the host says which merge request a commit ended. */
public final class FirstParents {
    /**
     * A commit that the branch has gained.
     *
     * @param likeness what a rebase leaves unchanged, such as its author and the time of writing
     */
    public record Commit(String sha, List<String> parents, String likeness) {}

    /** What the walk asks of the host. */
    public interface Witness {
        /** The merge request whose merging into this branch made the commit its tip. */
        Optional<Long> mergedAt(String sha);

        /** Those of the merge request's commits. */
        List<String> likenesses(long number);

        /** Who made the commit the branch's tip, if the host says. */
        @Nullable
        HostAccount pusher(String sha);
    }

    private FirstParents() {}

    /** Newest first. The commits are by their id. */
    public static List<HostLanding> landings(Map<String, Commit> gained, String tip, Witness host) {
        List<HostLanding> landings = new ArrayList<>();
        List<String> ofLastMerge = new ArrayList<>();
        boolean inPush = false;
        for (Commit commit = gained.get(tip); commit != null; commit = firstParent(gained, commit)) {
            Optional<Long> merged = host.mergedAt(commit.sha());
            if (merged.isPresent()) {
                landings.add(new HostLanding.Merge(merged.get()));
                // A rebase or a fast-forward puts the merge request's other commits on this line too.
                ofLastMerge = new ArrayList<>(
                        firstParent(gained, commit) == null ? List.of() : host.likenesses(merged.get()));
                inPush = false;
            } else if (!ofLastMerge.remove(commit.likeness()) && !inPush) {
                landings.add(new HostLanding.Push(commit.sha(), false, host.pusher(commit.sha())));
                ofLastMerge.clear();
                inPush = true;
            }
        }
        return landings;
    }

    /** For a list of commits that was cut short. What cannot be shown to be a merge must not pass for one. */
    public static List<HostLanding> withTheUnseen(
            List<HostLanding> landings, Map<String, Commit> gained, String from, String tip) {
        String sha = tip;
        for (Commit commit = gained.get(sha); commit != null; commit = gained.get(sha)) {
            sha = commit.parents().isEmpty() ? from : commit.parents().get(0);
        }
        return sha.equals(from)
                ? landings
                : Stream.concat(landings.stream(), Stream.of(new HostLanding.Push(sha, false, null)))
                        .toList();
    }

    private static @Nullable Commit firstParent(Map<String, Commit> gained, Commit commit) {
        return commit.parents().isEmpty() ? null : gained.get(commit.parents().get(0));
    }
}
