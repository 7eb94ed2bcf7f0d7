package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostReviewers;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Who is asked to review a merge request. */
record ReviewRequests(Api api, Graphql graph) {
    private static final int BATCH = 100;
    private static final Pattern MENTION = Pattern.compile("@([A-Za-z0-9_.-]+)");
    private static final String USERS =
            "query($names: [String!]) { users(usernames: $names, first: 100) { nodes { id } } }";

    /** The list replaces the old one, and the Free tier keeps only its first, so those already asked go first. */
    void ask(HostRepository repository, long number, List<HostAccount> reviewers) {
        String path = MergeRequests.path(repository, number);
        Set<Long> ids = new LinkedHashSet<>();
        askedNow(path).forEach(user -> ids.add(user.at("id").number()));
        if (ids.addAll(
                reviewers.stream().map(account -> Long.valueOf(account.id())).toList())) {
            api.json(new Call("PUT", path, Need.WRITE, Map.of("reviewer_ids", ids)));
        }
    }

    /** Only system notes tell of past requests, and by login, so an account that has been renamed since is missed. */
    HostReviewers everAsked(HostRepository repository, long number) {
        String path = MergeRequests.path(repository, number);
        List<Json> now = askedNow(path);
        Set<String> ids = new HashSet<>(now.stream().map(Json::id).toList());
        List<String> others = Notes.oldestFirst(api, path).stream()
                .filter(note -> Fields.isTrue(note.at("system")))
                .map(note -> note.at("body").textOrEmpty())
                .filter(body ->
                        body.startsWith("requested review from @") || body.startsWith("removed review request for @"))
                .flatMap(body -> MENTION.matcher(body).results().map(mention -> mention.group(1)))
                .distinct()
                .filter(login -> now.stream()
                        .noneMatch(user -> user.at("username").text().equals(login)))
                .toList();
        for (int from = 0; from < others.size(); from += BATCH) {
            var variables = Map.of("names", others.subList(from, Math.min(from + BATCH, others.size())));
            graph.ask(USERS, variables, "find the former reviewers")
                    .at("users")
                    .at("nodes")
                    .list()
                    .forEach(user -> ids.add(Graphql.id(user)));
        }
        return new HostReviewers(Set.copyOf(ids), Set.of());
    }

    private List<Json> askedNow(String path) {
        return Fields.list(api.json(Call.get(path, Need.READ)).at("reviewers"));
    }
}
