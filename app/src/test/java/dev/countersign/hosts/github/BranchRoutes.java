package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.Map;
import java.util.Optional;

/** Branches and refs. */
final class BranchRoutes {
    private BranchRoutes() {}

    static void serve(Routes routes) {
        Account bot = routes.world.bot;
        routes.inRepository(
                "GET",
                "/branches",
                "contents:read",
                (repository, asked) -> asked.page(
                        repository.branches.keySet().stream()
                                .filter(name -> asked.get("protected") == null || repository.rules.isProtected(name))
                                .toList(),
                        name -> branch(repository, name)));
        routes.inRepository(
                "GET",
                "/branches/{branch}",
                "contents:read",
                (repository, asked) -> !repository.branches.containsKey(asked.get("branch"))
                                && repository.renamedBranches.containsKey(asked.get("branch"))
                        ? Response.json(301, Map.of("message", "Moved Permanently"))
                        : Response.json(200, branch(repository, existing(repository, asked))));
        routes.inRepository("POST", "/branches/{branch}/rename", "contents:write", (repository, asked) -> {
            String name = asked.field("new_name");
            if (repository.branches.containsKey(name)
                    || !repository.rules.allowsRemoval(bot, existing(repository, asked))) {
                throw new Denial(422, "Validation Failed");
            }
            rename(repository, asked.get("branch"), name, bot);
            return Response.json(201, branch(repository, name));
        });
        routes.inRepository(
                "GET",
                "/git/ref/{ref}",
                "contents:read",
                (repository, asked) -> Response.json(
                        200,
                        asked.get("ref").startsWith("tags/")
                                ? GitRoutes.tagRef(repository, asked.get("ref").substring("tags/".length()))
                                : ref(
                                        repository,
                                        found(repository.branches.keySet().stream()
                                                .filter(name -> asked.get("ref").equals("heads/" + name))
                                                .findFirst()))));
        routes.inRepository(
                "GET",
                "/git/matching-refs/{ref}",
                "contents:read",
                (repository, asked) -> Response.json(
                        200,
                        repository.branches.keySet().stream()
                                .filter(name -> ("heads/" + name).startsWith(asked.get("ref")))
                                .map(name -> ref(repository, name))
                                .toList()));
        routes.inRepository("POST", "/git/refs", "contents:write", (repository, asked) -> {
            String name = asked.field("ref").replaceFirst("^refs/heads/", "");
            String sha = asked.field("sha");
            if (repository.branches.containsKey(name)) {
                throw new Denial(422, "Reference already exists");
            }
            if (!repository.git.has(sha) || !repository.rules.allowsPush(bot, name, sha)) {
                throw new Denial(422, "Reference update failed");
            }
            repository.move(name, sha, bot, "branch_creation");
            return Response.json(201, ref(repository, name));
        });
        routes.inRepository("DELETE", "/git/refs/{ref}", "contents:write", (repository, asked) -> {
            String name = asked.get("ref").replaceFirst("^heads/", "");
            if (name.equals(repository.defaultBranch)
                    || !repository.rules.allowsRemoval(bot, name)
                    || repository.branches.remove(name) == null) {
                throw new Denial(422, "Reference update failed");
            }
            repository.send("push", bot, "ref", "refs/heads/" + name, "deleted", true);
            return Response.empty(204);
        });
    }

    /** Classic protection goes with the branch, and rulesets stay with the name. */
    static void rename(Repository repository, String branch, String name, Account who) {
        repository.renamedBranches.put(branch, name);
        Optional.ofNullable(repository.rules.classic.remove(branch))
                .ifPresent(rule -> repository.rules.classic.put(name, rule));
        repository.defaultBranch = repository.defaultBranch.equals(branch) ? name : repository.defaultBranch;
        repository.pulls.values().stream()
                .filter(pull -> pull.target.equals(branch))
                .forEach(pull -> pull.target = name);
        repository.move(name, repository.branches.remove(branch), who, "branch_creation");
        repository.send("push", who, "ref", "refs/heads/" + branch, "deleted", true);
    }

    static String existing(Repository repository, Routes.Asked asked) {
        return Optional.of(asked.get("branch"))
                .filter(repository.branches::containsKey)
                .orElseThrow(() -> new Denial(404, "Branch not found"));
    }

    private static Map<String, Object> branch(Repository repository, String name) {
        return object(
                "name", name,
                "commit", object("sha", repository.branches.get(name)),
                "protected", repository.rules.isProtected(name),
                "protection", object("enabled", repository.rules.classic.containsKey(name)));
    }

    private static Map<String, Object> ref(Repository repository, String name) {
        return object(
                "ref", "refs/heads/" + name, "object", object("type", "commit", "sha", repository.branches.get(name)));
    }
}
