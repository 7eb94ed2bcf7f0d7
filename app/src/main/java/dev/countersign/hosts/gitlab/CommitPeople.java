package dev.countersign.hosts.gitlab;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Json;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the accounts behind commits' e-mail addresses, which is all that the REST API gives. Names prove nothing. */
final class CommitPeople {
    private static final String AUTHORS = """
            query($id: MergeRequestID!, $after: String) { mergeRequest(id: $id) { commits(first: 100, after: $after) {
              nodes { authorEmail author { id username name } } pageInfo { hasNextPage endCursor } } } }""";
    private static final int MAX_PAGES = 5;

    /** Anyone can write addresses into commits, and one merge request must not spend the limit on look-ups. */
    private static final int MAX_LOOK_UPS = 20;

    private final Graphql graph;
    private final Profiles profiles;
    private final Pattern privateAddress;

    CommitPeople(Graphql graph, Profiles profiles, URI baseUrl) {

        this.graph = graph;
        this.profiles = profiles;
        this.privateAddress = Pattern.compile(
                "([0-9]{1,18})-[^@]+@users\\.noreply\\." + Pattern.quote(String.valueOf(baseUrl.getHost())),
                Pattern.CASE_INSENSITIVE);
    }

    static String address(Json email) {
        return email.textOrEmpty().toLowerCase(Locale.ROOT);
    }

    /**
     * By address, for the authors and committers of these commits. Empty if GitLab left an author out, or the
     * committers cannot all be looked up.
     *
     * @param requestId the merge request's id throughout GitLab
     */
    Optional<Map<String, Optional<HostAccount>>> of(String requestId, List<Json> commits) {
        Set<String> authors = commits.stream()
                .map(commit -> address(commit.at("author_email")))
                .collect(toSet());
        Map<String, Optional<HostAccount>> people = authors(requestId, authors);
        if (!people.keySet().containsAll(authors)) {
            return Optional.empty();
        }
        Set<String> others = commits.stream()
                .map(commit -> address(commit.at("committer_email")))
                .filter(address -> !people.containsKey(address))
                .collect(toSet());
        if (others.size() > MAX_LOOK_UPS) {
            return Optional.empty();
        }
        try {
            others.forEach(address -> people.put(address, published(address)));
        } catch (HostException e) {
            if (e.reason() != HostException.Reason.RATE_LIMITED) {
                throw e;
            }
            return Optional.empty();
        }
        return Optional.of(people);
    }

    /** GraphQL matches an author by any confirmed address, private ones too, and tells anyone who may read the code. */
    private Map<String, Optional<HostAccount>> authors(String requestId, Set<String> wanted) {
        Map<String, Optional<HostAccount>> people = new HashMap<>();
        Map<String, String> variables = new HashMap<>(Map.of("id", "gid://gitlab/MergeRequest/" + requestId));
        for (int page = 0; page < MAX_PAGES && !people.keySet().containsAll(wanted); page++) {
            Json commits = graph.ask(AUTHORS, variables, "name the authors of the commits")
                    .at("mergeRequest")
                    .at("commits");
            for (Json commit : Fields.list(commits.at("nodes"))) {
                people.put(
                        address(commit.at("authorEmail")),
                        Fields.present(commit.at("author")).map(Graphql::account));
            }
            if (!Fields.isTrue(commits.at("pageInfo").at("hasNextPage"))) {
                break;
            }
            variables.put("after", commits.at("pageInfo").at("endCursor").text());
        }
        return people;
    }

    /** For someone who only committed.  */
    private Optional<HostAccount> published(String address) {
        Matcher generated = privateAddress.matcher(address);
        if (generated.matches()) {
            return profiles.withId(generated.group(1));
        }
        return address.contains("@") ? profiles.withPublicAddress(address) : Optional.empty();
    }
}
