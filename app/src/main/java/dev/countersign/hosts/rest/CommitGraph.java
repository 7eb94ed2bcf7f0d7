package dev.countersign.hosts.rest;

import dev.countersign.hosts.HostMergeRequest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What follows from commits' parents alone. A host's own order follows dates, which are whatever a client wrote. */
public final class CommitGraph {
    private CommitGraph() {}

    /** Each after its parents. */
    public static List<HostMergeRequest.Commit> parentsFirst(List<HostMergeRequest.Commit> newestFirst) {
        Map<String, HostMergeRequest.Commit> waiting = new HashMap<>();
        newestFirst.forEach(commit -> waiting.put(commit.sha(), commit));
        List<HostMergeRequest.Commit> ordered = new ArrayList<>();
        Deque<HostMergeRequest.Commit> path = new ArrayDeque<>();
        for (int i = newestFirst.size() - 1; i >= 0; i--) {
            Optional.ofNullable(waiting.remove(newestFirst.get(i).sha())).ifPresent(path::push);
            while (!path.isEmpty()) {
                Optional<String> parent = path.getFirst().parents().stream()
                        .filter(waiting::containsKey)
                        .findFirst();
                parent.map(waiting::remove).ifPresentOrElse(path::push, () -> ordered.add(path.pop()));
            }
        }
        return List.copyOf(ordered);
    }

    /** In the order of {@link GitHost#ancestors}, as far as the map of parents reaches. */
    public static List<String> ancestors(Map<String, List<String>> parents, String sha, int limit) {
        Set<String> found = new LinkedHashSet<>();
        Deque<String> next = new ArrayDeque<>(List.of(sha));
        while (!next.isEmpty()) {
            List<String> own = parents.getOrDefault(next.poll(), List.of());
            for (int i = own.size() - 1; i >= 0; i--) {
                if (found.add(own.get(i))) {
                    next.add(own.get(i));
                }
            }
        }
        return found.stream().limit(limit).toList();
    }
}
