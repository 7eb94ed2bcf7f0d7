package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;
import static dev.countersign.testing.fake.FakeServer.JSON;

import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/** The parts of the GraphQL API that show a merge queue, a discussion and signatures. */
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
            if (variables.has("ids")) {
                return answer(
                        request,
                        object(
                                "nodes",
                                variables
                                        .path("ids")
                                        .valueStream()
                                        .map(id -> commit(world, id.asString()))
                                        .toList()));
            }
            String name = variables.path("owner").asString() + "/"
                    + variables.path("name").asString();
            Optional<Repository> repository = world.repositories.stream()
                    .filter(each -> each.org.equals(org) && each.fullName().equals(name))
                    .findFirst();
            if (repository.isEmpty()
                    || !world.permissions.containsKey(variables.has("branch") ? "merge_queues" : "pull_requests")) {
                return Response.json(
                        200,
                        object(
                                "data",
                                null,
                                "errors",
                                List.of(object("type", repository.isEmpty() ? "NOT_FOUND" : "FORBIDDEN"))));
            }
            Repository found = repository.get();
            var data = variables.has("branch")
                    ? object(
                            "mergeQueue",
                            queue(found.queue.of(variables.path("branch").asString())))
                    : object(
                            "pullRequest",
                            discussion(
                                    world,
                                    found.pulls.get(variables.path("number").asLong()),
                                    variables));
            data.put("databaseId", found.id);
            return answer(request, object("repository", data));
        });
    }

    private static Response answer(Request request, Map<String, Object> data) {
        return Response.json(
                200,
                object("data", GraphqlSchema.answer(request.json().path("query").asString(), JSON.valueToTree(data))));
    }

    private static Map<String, Object> commit(World world, String nodeId) {
        String sha = nodeId.substring(Repository.COMMIT_NODE.length());
        String key = world.signingKeys.get(sha);
        var signature = object(
                "__typename",
                "GpgSignature",
                "isValid",
                true,
                "keyId",
                key,
                "wasSignedByGitHub",
                World.OWN_KEY.equals(key));
        return object("__typename", "Commit", "oid", sha, "signature", signature);
    }

    private static Map<String, Object> discussion(World world, PullRequest pull, JsonNode variables) {
        Function<Long, Map<String, Object>> text = id -> {
            PullRequest.Edit edit = pull.edits.get(id);
            return object(
                    "fullDatabaseId",
                    id.toString(),
                    "lastEditedAt",
                    edit == null ? null : edit.at().toString(),
                    "editor",
                    edit == null ? null : actor(world, edit.by()));
        };
        List<Map<String, Object>> comments = new ArrayList<>();
        pull.comments.forEach((id, comment) -> {
            Map<String, Object> node = text.apply(id);
            node.putAll(object(
                    "body",
                    comment.body(),
                    "createdAt",
                    comment.at().toString(),
                    "author",
                    actor(world, comment.user())));
            comments.add(node);
        });
        return object(
                "comments", page(comments, variables.path("comments")),
                "reviews",
                        page(
                                pull.reviews.stream()
                                        .map(review -> text.apply(review.id()))
                                        .toList(),
                                variables.path("reviews")));
    }

    /** An empty page has no cursor. */
    private static Map<String, Object> page(List<?> all, JsonNode after) {
        int from = Integer.parseInt(after.asString("0"));
        int to = Math.min(from + 100, all.size());
        return object(
                "nodes",
                all.subList(from, to),
                "pageInfo",
                object("hasNextPage", to < all.size(), "endCursor", to == from ? null : "" + to));
    }

    private static Map<String, Object> actor(World world, Account who) {
        return world.deleted.contains(who)
                ? null
                : object(
                        "__typename",
                        who.login().endsWith("[bot]") ? "Bot" : "User",
                        "login",
                        who.login().replace("[bot]", ""),
                        "databaseId",
                        Long.valueOf(who.id()));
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
