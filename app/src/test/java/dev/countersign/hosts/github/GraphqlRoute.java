package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;
import static dev.countersign.testing.fake.FakeServer.JSON;

import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** The part of the GraphQL API that shows a merge queue. */
final class GraphqlRoute {
    private GraphqlRoute() {}

    static void serve(World world) {
        world.server.route("POST", "/api/graphql", request -> {
            Org org;
            try {
                org = world.credentials.requireInstallation(request, "metadata:read");
            } catch (Denial denial) {
                return denial.response();
            }
            JsonNode variables = request.json().path("variables");
            String name = variables.path("owner").asString() + "/"
                    + variables.path("name").asString();
            Optional<Repository> repository = world.repositories.stream()
                    .filter(each -> each.org.equals(org) && each.fullName().equals(name))
                    .findFirst();
            if (repository.isEmpty() || !world.permissions.containsKey("merge_queues")) {
                return Response.json(
                        200,
                        object(
                                "data",
                                null,
                                "errors",
                                List.of(object("type", repository.isEmpty() ? "NOT_FOUND" : "FORBIDDEN"))));
            }
            var data = object(
                    "repository",
                    object(
                            "databaseId",
                            repository.get().id,
                            "mergeQueue",
                            queue(repository
                                    .get()
                                    .queue
                                    .of(variables.path("branch").asString()))));
            return Response.json(
                    200,
                    object(
                            "data",
                            GraphqlSchema.answer(request.json().path("query").asString(), JSON.valueToTree(data))));
        });
    }

    private static Map<String, Object> queue(List<Queue.Entry> entries) {
        var nodes = entries.stream()
                .map(entry -> object(
                        "position", entries.indexOf(entry) + 1,
                        "headCommit", object("oid", entry.sha()),
                        "pullRequest", object("number", entry.pull().number, "headRefOid", entry.pull().head)))
                .toList();
        return entries.isEmpty() ? null : object("entries", object("nodes", nodes));
    }
}
