package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Commit statuses and check runs. */
final class StatusRoutes {
    private static final int MAX_PER_CONTEXT = 1_000;
    private static final int MAX_DESCRIPTION = 140;
    private static final int MAX_CONTEXT = 255;

    private StatusRoutes() {}

    static void serve(Routes routes) {
        World world = routes.world;
        routes.inRepository("POST", "/statuses/{sha}", "statuses:write", (repository, asked) -> {
            String sha = asked.get("sha");
            String context = asked.field("context");
            String description = asked.field("description");
            if (!repository.git.has(sha)
                    || context.length() > MAX_CONTEXT
                    || description.length() > MAX_DESCRIPTION
                    || (context + description).codePoints().anyMatch(Character::isSupplementaryCodePoint)
                    || repository
                                    .statuses(sha)
                                    .filter(status -> status.context().equalsIgnoreCase(context))
                                    .count()
                            >= MAX_PER_CONTEXT) {
                throw new Denial(422, "Validation Failed");
            }
            return Response.json(
                    201,
                    view(world, repository.postStatus(world.bot, sha, context, asked.field("state"), description)));
        });
        routes.inRepository(
                "GET",
                "/commits/{ref}/statuses",
                "statuses:read",
                (repository, asked) ->
                        asked.page(repository.statuses(asked.get("ref")).toList(), status -> view(world, status)));
        routes.inRepository("GET", "/commits/{ref}/status", "statuses:read", (repository, asked) -> {
            Map<String, Repository.Status> newest = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            repository.statuses(asked.get("ref")).forEach(status -> newest.putIfAbsent(status.context(), status));
            return asked.counted("statuses", List.copyOf(newest.values()), status -> view(world, status));
        });
        routes.inRepository(
                "GET",
                "/commits/{ref}/check-runs",
                "checks:read",
                (repository, asked) -> asked.counted(
                        "check_runs",
                        repository.checkRuns.stream()
                                .filter(run -> run.sha().equals(asked.get("ref")))
                                .toList(),
                        run -> object(
                                "id",
                                run.id(),
                                "name",
                                run.name(),
                                "head_sha",
                                run.sha(),
                                "app",
                                object("id", run.appId()),
                                "check_suite",
                                object("id", run.suiteId()),
                                "status",
                                run.conclusion() == null ? "in_progress" : "completed",
                                "conclusion",
                                run.conclusion())));
    }

    private static Map<String, Object> view(World world, Repository.Status status) {
        return object(
                "id",
                status.id(),
                "context",
                status.context(),
                "state",
                status.state(),
                "description",
                status.description(),
                "creator",
                world.view(status.creator()));
    }
}
