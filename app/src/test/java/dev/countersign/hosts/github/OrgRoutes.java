package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** People, repositories, and who may use which. */
final class OrgRoutes {
    private OrgRoutes() {}

    static void serve(Routes routes) {
        World world = routes.world;
        // Without the permission it lists the public members, of whom there are none here.
        routes.asInstallation(
                "GET /orgs/{org}/members",
                "metadata:read",
                (org, asked) -> asked.page(
                        org.members.stream()
                                .filter(user -> world.permissions.containsKey("members"))
                                .filter(user -> !"admin".equals(asked.get("role")) || user.equals(org.owner))
                                .toList(),
                        world::view));
        routes.asInstallation(
                "GET /orgs/{org}/teams",
                "members:read",
                (org, asked) -> asked.page(List.copyOf(org.teams.values()), OrgRoutes::team));
        routes.asInstallation(
                "GET /orgs/{org}/teams/{team_slug}/members",
                "members:read",
                (org, asked) -> asked.page(
                        List.copyOf(found(Optional.ofNullable(org.teams.get(asked.get("team_slug"))))
                                .members()),
                        world::view));
        routes.asInstallation(
                "GET /installation/repositories",
                "metadata:read",
                (org, asked) -> asked.counted(
                        "repositories",
                        world.repositories.stream()
                                .filter(each -> each.org.equals(org))
                                .toList(),
                        Repository::view));
        routes.inRepository("GET", "", "metadata:read", (repository, asked) -> Response.json(200, repository.view()));
        routes.inRepository("PATCH", "", "administration:write", (repository, asked) -> {
            if (!repository.branches.containsKey(asked.field("default_branch"))) {
                throw new Denial(422, "Validation Failed");
            }
            repository.defaultBranch = asked.field("default_branch");
            repository.send("repository", world.bot, "action", "edited");
            return Response.json(200, repository.view());
        });
        routes.inRepository(
                "GET",
                "/teams",
                "administration:read",
                (repository, asked) -> asked.page(List.copyOf(repository.org.teams.values()), OrgRoutes::team));
        routes.inRepository(
                "GET",
                "/collaborators",
                "metadata:read",
                (repository, asked) -> asked.page(
                        "direct".equals(asked.get("affiliation"))
                                ? List.copyOf(repository.writers)
                                : collaborators(repository),
                        user -> {
                            Map<String, Object> view = world.view(user);
                            view.put(
                                    "permissions",
                                    object(
                                            "pull",
                                            true,
                                            "triage",
                                            repository.roles.containsKey(user),
                                            "maintain",
                                            "maintain".equals(repository.roles.get(user)),
                                            "push",
                                            repository.mayWrite(user),
                                            "admin",
                                            user.equals(repository.org.owner)));
                            return view;
                        }));
        routes.inRepository(
                "GET",
                "/properties/values",
                "metadata:read",
                (repository, asked) -> Response.json(
                        200,
                        repository.properties.entrySet().stream()
                                .map(each -> object("property_name", each.getKey(), "value", each.getValue()))
                                .toList()));
    }

    /** The base permission is none, and every team may read every repository. */
    static List<Account> collaborators(Repository repository) {
        return Stream.of(
                        Stream.of(repository.org.owner),
                        repository.writers.stream(),
                        repository.org.teams.values().stream().flatMap(team -> team.members().stream()))
                .flatMap(people -> people)
                .distinct()
                .toList();
    }

    static Map<String, Object> team(Org.Team team) {
        return object(
                "id",
                team.id(),
                "slug",
                team.slug(),
                "name",
                team.slug().toUpperCase(Locale.ROOT),
                "permission",
                "pull",
                "type",
                "organization");
    }
}
