package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeGroup;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.time.Duration;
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
    static List<HostMergeGroup> groups(Repo repo, Api graphql) {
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
            for (Json entry : entries(graphql, repo.repository(), target)) {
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

    private static List<Json> entries(Api graphql, HostRepository repository, String target) {
        var variables = Map.of("owner", repository.namespace(), "name", repository.name(), "branch", target);
        Json answer = graphql.json(
                new Call("POST", "/graphql", Need.MERGE_QUEUES, Map.of("query", QUERY, "variables", variables)));
        if (!answer.at("errors").isAbsent()) {
            throw failure(answer.at("errors").list().stream()
                    .map(error -> error.at("type").textOrEmpty())
                    .toList());
        }
        Json found = answer.at("data").at("repository");
        if (!Long.toString(found.at("databaseId").number()).equals(repository.id())) {
            throw HostException.refused(
                    repository.namespace() + "/" + repository.name() + " now names another repository.");
        }
        return found.at("mergeQueue").isAbsent()
                ? List.of()
                : found.at("mergeQueue").at("entries").at("nodes").list().stream()
                        .sorted(Comparator.comparingLong(
                                entry -> entry.at("position").number()))
                        .toList();
    }

    /** GraphQL reports its failures with 200. */
    private static HostException failure(List<String> types) {
        String failed = "GitHub did not give the merge queue's entries.";
        if (types.stream().anyMatch(type -> type.startsWith("RATE_LIMIT"))) {
            return new HostException(
                    Reason.RATE_LIMITED, failed + " Its rate limit is spent.", Duration.ofMinutes(1), null);
        }
        return types.contains("FORBIDDEN") || types.contains("NOT_FOUND")
                ? HostException.refused(failed + " That needs " + Need.MERGE_QUEUES.words() + ".")
                : HostException.unavailable(failed);
    }
}
