package dev.countersign.hosts.rest;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostMergeRequest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows a host's record of pushes from a merge request's head back to the creation of its branch. */
public final class PushChain {
    /**
     * One move of a branch.
     *
     * @param before null if it created the branch
     * @param pusherId null unless the host names an account that pushed
     */
    public record Push(
            String branch,
            @Nullable String before,
            String after,
            @Nullable String pusherId) {}

    private PushChain() {}

    /**
     * As {@link GitHost#solePusher}.
     *
     * @param page the record's entries, from page 1; empty past its end
     * @param read the pushes among all entries so far, in any order. One that is left out shows as a gap
     */
    public static Optional<String> solePusher(
            HostMergeRequest request,
            int maxPages,
            IntFunction<List<Json>> page,
            Function<List<Json>, List<Push>> read) {
        if (request.sourceBranch().contains(":")
                || request.commits().isEmpty()
                || request.unknown().contains(Snapshot.Fact.COMMITS)) {
            return Optional.empty();
        }
        List<Json> entries = new ArrayList<>();
        Optional<String> found = Optional.empty();
        for (int number = 1; number <= maxPages && entries.addAll(page.apply(number)); number++) {
            found = solePusher(request, read.apply(entries));
            // Commits below the head may have come from another branch, at any time before this one began.
            if (found.isPresent() && request.commits().size() == 1) {
                break;
            }
        }
        return found;
    }

    private static Optional<String> solePusher(HostMergeRequest request, List<Push> pushes) {
        Set<String> commits =
                request.commits().stream().map(HostMergeRequest.Commit::sha).collect(toSet());
        List<Push> chain = chain(request, pushes);
        if (chain.stream().noneMatch(push -> push.before() == null)) {
            return Optional.empty();
        }
        // Anyone may create the branch at a commit of the target. Any other could have these commits below it.
        Set<String> ofTarget = request.commits().stream()
                .flatMap(commit -> commit.parents().stream())
                .filter(parent -> !commits.contains(parent))
                .collect(toSet());
        Stream<Push> own = chain.stream().filter(push -> push.before() != null || !ofTarget.contains(push.after()));
        // A branch that starts from someone else's work carries it along. The target has these commits only once
        // merged.
        Stream<Push> elsewhere = pushes.stream()
                .filter(push -> commits.contains(push.after()) && !push.branch().equals(request.targetBranch()));
        List<Optional<String>> pushers = Stream.concat(own, elsewhere)
                .map(push -> Optional.ofNullable(push.pusherId()))
                .distinct()
                .toList();
        return pushers.size() == 1 ? pushers.get(0) : Optional.empty();
    }

    /** Every push that led to the head, by any way, since the order of a record cannot be relied on. Empty at a gap. */
    private static List<Push> chain(HostMergeRequest request, List<Push> pushes) {
        Map<String, List<Push>> byTip = pushes.stream()
                .filter(push -> push.branch().equals(request.sourceBranch()))
                .collect(groupingBy(Push::after));
        List<Push> chain = new ArrayList<>();
        Set<String> seen = new HashSet<>(Set.of(request.headSha()));
        Deque<String> tips = new ArrayDeque<>(seen);
        while (!tips.isEmpty()) {
            List<Push> leading = byTip.get(tips.pop());
            if (leading == null) {
                return List.of();
            }
            chain.addAll(leading);
            leading.stream()
                    .flatMap(push -> Stream.ofNullable(push.before()))
                    .filter(seen::add)
                    .forEach(tips::push);
        }
        return chain;
    }
}
