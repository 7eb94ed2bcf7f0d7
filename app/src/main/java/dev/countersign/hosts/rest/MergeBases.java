package dev.countersign.hosts.rest;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostMergeRequest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * A head can have several merge bases with its target. A host shows the diff from one of them while the merge starts from
 * them all, so the head can undo what another base did and no listed file shows it.
 */
public final class MergeBases {
    /** Each takes a call. A branch gains one whenever the target is merged into it. */
    private static final int MAX_OTHER_PARENTS = 100;

    private MergeBases() {}

    /** Each commit's parents, by its id. */
    public static Map<String, List<String>> graph(List<HostMergeRequest.Commit> commits) {
        Map<String, List<String>> graph = new LinkedHashMap<>();
        commits.forEach(commit -> graph.put(commit.sha(), commit.parents()));
        return graph;
    }

    /** Where the commits leave the target's history. Every merge base is among these. */
    public static List<String> outsideParents(Map<String, List<String>> graph) {
        return graph.values().stream()
                .flatMap(List::stream)
                .filter(parent -> !graph.containsKey(parent))
                .distinct()
                .toList();
    }

    /**
     * Whether the diff from this base is sure to be all that a merge changes.
     *
     * @param graph of all the commits that the head has and the target lacks
     * @param isAncestorOfBase never asked about a linear request
     */
    public static boolean isOnly(String base, Map<String, List<String>> graph, Predicate<String> isAncestorOfBase) {
        List<String> others = outsideParents(graph).stream()
                .filter(parent -> !parent.equals(base))
                .toList();
        return others.size() <= MAX_OTHER_PARENTS && others.stream().allMatch(isAncestorOfBase);
    }

    /** A diff that may leave a file out must not carry an approval from one head to another. */
    public static boolean allowsPatchId(HostMergeRequest request) {
        return !request.unknown().contains(Snapshot.Fact.FILES);
    }
}
