package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Map;

/** GitLab's GraphQL API, for what its REST API does not say. */
record Graphql(Api api) {
    /** The number at the end of a global id, such as gid://gitlab/User/7. */
    static String id(Json object) {
        return object.at("id").text().replaceFirst(".*/", "");
    }

    static HostAccount account(Json user) {
        return Accounts.read(id(user), user);
    }

    /**
     * The answer's data.
     *
     * @param purpose follows "failed to"
     */
    Json ask(String query, Map<String, ?> variables, String purpose) {
        Json answer = api.json(new Call("POST", "/graphql", Need.READ, Map.of("query", query, "variables", variables)));
        // With errors, a field that is null may be one that could not be looked up.
        if (!Fields.list(answer.at("errors")).isEmpty()) {
            throw HostException.unavailable("GitLab's GraphQL API failed to " + purpose + ".");
        }
        return answer.at("data");
    }
}
