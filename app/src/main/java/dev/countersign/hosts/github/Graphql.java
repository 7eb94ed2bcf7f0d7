package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** GitHub's GraphQL API, as one repository's installation. */
record Graphql(Api api, HostRepository repository) {
    /**
     * The answer's data.
     *
     * @param what follows "GitHub did not give"
     */
    Json ask(String query, Map<String, ?> variables, Need need, String what) {
        Json answer = api.json(new Call("POST", "/graphql", need, Map.of("query", query, "variables", variables)));
        // GraphQL reports its failures with 200, and beside them whatever part it could give.
        if (!answer.at("errors").isAbsent()) {
            throw failure(
                    answer.at("errors").list().stream()
                            .map(error -> error.at("type").textOrEmpty())
                            .toList(),
                    need,
                    what);
        }
        return answer.at("data");
    }

    /** For a query that finds the repository by {@code $owner} and {@code $name}, and selects its {@code databaseId}. */
    Json askRepository(String query, Map<String, ?> variables, Need need, String what) {
        Map<String, Object> all = new HashMap<>(variables);
        all.putAll(Map.of("owner", repository.namespace(), "name", repository.name()));
        Json found = ask(query, all, need, what).at("repository");
        if (!Long.toString(found.at("databaseId").number()).equals(repository.id())) {
            throw HostException.refused(repository.fullName() + " now names another repository.");
        }
        return found;
    }

    private static HostException failure(List<String> types, Need need, String what) {
        String failed = "GitHub did not give " + what + ".";
        if (types.stream().anyMatch(type -> type.startsWith("RATE_LIMIT"))) {
            return new HostException(
                    Reason.RATE_LIMITED, failed + " Its rate limit is spent.", Duration.ofMinutes(1), null);
        }
        return types.contains("FORBIDDEN") || types.contains("NOT_FOUND")
                ? HostException.refused(failed + " That needs " + need.words() + ".")
                : HostException.unavailable(failed);
    }
}
