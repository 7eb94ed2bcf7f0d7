package dev.countersign.hosts.github;

import dev.countersign.hosts.HostMergeGroup;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The groups that a repository's merge queues are testing. */
final class MergeQueues {
    private static final String PREFIX = "gh-readonly-queue/";
    private static final Pattern GROUP = Pattern.compile("refs/heads/" + PREFIX + "(.+)/pr-[0-9]+-[0-9a-f]+");

    // A queue builds no more than its first hundred entries at once.
    private static final String QUERY = """
            query($owner: String!, $name: String!, $branch: String!) {
              repository(owner: $owner, name: $name) {
                databaseId
                mergeQueue(branch: $branch) {
                  entries(first: 100) { nodes { position headCommit { oid } pullRequest { number headRefOid } } }
                }
              }
            }""";

    private MergeQueues() {}

    static boolean isItsBranch(String name) {
        return name.startsWith(PREFIX);
    }

    /** Branches only say which queues are worth asking about, since a writer could imitate their names. */
    static List<HostMergeGroup> groups(Repo repo, Graphql graphql) {
        Call call = repo.get("/git/matching-refs/heads/" + PREFIX, Need.CONTENTS);
        OutboundResponse response = repo.api().send(call, Api.MAX_ANSWER_BYTES);
        if (response.status() == 409) {
            // The repository is empty.
            return List.of();
        }
        Map<String, Set<String>> tipsByTarget = new TreeMap<>();
        for (Json ref :
                repo.api().parse(call, repo.api().checked(call, response)).list()) {
            Matcher name = GROUP.matcher(ref.at("ref").text());
            if (name.matches()) {
                tipsByTarget
                        .computeIfAbsent(name.group(1), target -> new HashSet<>())
                        .add(ref.at("object").at("sha").text());
            }
        }
        List<HostMergeGroup> groups = new ArrayList<>();
        tipsByTarget.forEach((target, tips) -> {
            List<HostMergeGroup.Member> members = new ArrayList<>();
            for (Json entry : entries(graphql, target)) {
                Json pull = entry.at("pullRequest");
                members.add(new HostMergeGroup.Member(
                        pull.at("number").number(), pull.at("headRefOid").text()));
                String sha = entry.at("headCommit").at("oid").textOrEmpty();
                // A group whose branch is gone is being built anew, and may hold what has left the queue.
                if (tips.contains(sha)) {
                    groups.add(new HostMergeGroup(sha, target, List.copyOf(members)));
                }
            }
        });
        return List.copyOf(groups);
    }

    private static List<Json> entries(Graphql graphql, String target) {
        Json found =
                graphql.askRepository(QUERY, Map.of("branch", target), Need.MERGE_QUEUES, "the merge queue's entries");
        return found.at("mergeQueue").isAbsent()
                ? List.of()
                : found.at("mergeQueue").at("entries").at("nodes").list().stream()
                        .sorted(Comparator.comparingLong(
                                entry -> entry.at("position").number()))
                        .toList();
    }
}
