package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** Pull requests, with their reviews and comments. */
final class PullRoutes {
    private static final String READ = "pull_requests:read";
    private static final String WRITE = "pull_requests:write";
    private static final int MAX_FILES = 3_000;
    private static final int MAX_COMMITS = 250;
    private static final int MAX_COMMENT = 65_536;

    private PullRoutes() {}

    static void serve(Routes routes) {
        World world = routes.world;
        routes.inRepository(
                "GET",
                "/pulls",
                READ,
                (repository, asked) -> asked.page(
                        repository.pulls.values().stream()
                                .filter(PullRequest::isOpen)
                                .toList(),
                        PullRequest::view));
        routes.inRepository("POST", "/pulls", WRITE, (repository, asked) -> {
            String source = asked.field("head");
            if (!repository.branches.keySet().containsAll(List.of(source, asked.field("base")))) {
                throw new Denial(422, "Validation Failed");
            }
            PullRequest pull = repository.open(
                    world.bot, source, repository.branches.get(source), asked.field("base"), /* fromFork= */ false);
            pull.title = asked.field("title");
            return Response.json(201, pull.view());
        });
        routes.inRepository(
                "GET",
                "/pulls/{pull_number}",
                READ,
                (repository, asked) ->
                        Response.json(200, pull(repository, asked).view()));
        routes.inRepository("GET", "/pulls/{pull_number}/files", READ, (repository, asked) -> {
            PullRequest pull = pull(repository, asked);
            return asked.page(
                    pull.files().stream().limit(MAX_FILES).toList(), file -> repository.view(file, pull.head));
        });
        routes.inRepository(
                "GET",
                "/pulls/{pull_number}/commits",
                READ,
                (repository, asked) -> asked.page(
                        pull(repository, asked).commits().stream()
                                .limit(MAX_COMMITS)
                                .toList(),
                        repository::view));
        routes.inRepository(
                "GET",
                "/commits/{commit_sha}/pulls",
                READ,
                (repository, asked) -> asked.page(
                        repository.pulls.values().stream()
                                .filter(pull -> asked.get("commit_sha").equals(pull.mergeCommit)
                                        || pull.commits().stream()
                                                .anyMatch(commit -> commit.sha().equals(asked.get("commit_sha"))))
                                .toList(),
                        PullRequest::view));
        routes.inRepository(
                "GET",
                "/pulls/{pull_number}/reviews",
                READ,
                (repository, asked) -> asked.page(pull(repository, asked).reviews, review -> view(world, review)));
        routes.inRepository(
                "GET",
                "/pulls/{pull_number}/reviews/{review_id}",
                READ,
                (repository, asked) -> Response.json(200, view(world, review(repository, asked))));
        routes.inRepository(
                "PUT", "/pulls/{pull_number}/reviews/{review_id}/dismissals", WRITE, (repository, asked) -> {
                    PullRequest.Review review = review(repository, asked);
                    if (!List.of("APPROVED", "CHANGES_REQUESTED").contains(review.state())) {
                        throw new Denial(422, "Can not dismiss this pull request review");
                    }
                    pull(repository, asked).dismiss(review.user());
                    return Response.json(200, view(world, review(repository, asked)));
                });
        routes.inRepository("GET", "/pulls/{pull_number}/requested_reviewers", READ, (repository, asked) -> {
            PullRequest pull = pull(repository, asked);
            return Response.json(
                    200,
                    object(
                            "users",
                                    pull.requested.stream()
                                            .map(login -> world.view(world.users.get(login)))
                                            .toList(),
                            "teams",
                                    pull.requestedTeams.stream()
                                            .map(OrgRoutes::team)
                                            .toList()));
        });
        routes.inRepository(
                "GET",
                "/issues/{issue_number}/events",
                READ,
                (repository, asked) -> asked.page(pull(repository, asked).events, event -> event));
        routes.inRepository("POST", "/pulls/{pull_number}/requested_reviewers", WRITE, (repository, asked) -> {
            PullRequest pull = pull(repository, asked);
            List<String> logins = asked.request()
                    .json()
                    .path("reviewers")
                    .valueStream()
                    .map(JsonNode::asString)
                    .toList();
            if (logins.contains(pull.author.login())) {
                throw new Denial(422, "Review cannot be requested from pull request author.");
            }
            if (!OrgRoutes.collaborators(repository).stream()
                    .map(Account::login)
                    .toList()
                    .containsAll(logins)) {
                throw new Denial(422, "Reviews may only be requested from collaborators.");
            }
            for (JsonNode slug : asked.request().json().path("team_reviewers")) {
                Org.Team team = repository.org.teams.get(slug.asString());
                if (team == null) {
                    throw new Denial(422, "Reviews may only be requested from collaborators.");
                }
                pull.requestedTeams.add(team);
                pull.events.add(requested("requested_team", OrgRoutes.team(team)));
            }
            pull.requested.addAll(logins);
            logins.forEach(
                    login -> pull.events.add(requested("requested_reviewer", world.view(world.users.get(login)))));
            pull.send("review_requested", world.bot);
            return Response.json(201, pull.view());
        });
        routes.inRepository("GET", "/issues/{issue_number}/comments", READ, (repository, asked) -> {
            PullRequest pull = pull(repository, asked);
            return asked.page(List.copyOf(pull.comments.keySet()), pull::comment);
        });
        routes.inRepository(
                "POST",
                "/issues/{issue_number}/comments",
                WRITE,
                (repository, asked) ->
                        Response.json(201, write(world, pull(repository, asked), World.nextId(), asked.field("body"))));
        routes.inRepository("PATCH", "/issues/comments/{comment_id}", WRITE, (repository, asked) -> {
            long id = asked.number("comment_id");
            PullRequest pull = found(repository.pulls.values().stream()
                    .filter(each -> each.comments.containsKey(id))
                    .findFirst());
            return Response.json(200, write(world, pull, id, asked.field("body")));
        });
    }

    private static PullRequest pull(Repository repository, Routes.Asked asked) {
        return found(Optional.ofNullable(
                repository.pulls.get(asked.number(asked.get("pull_number") == null ? "issue_number" : "pull_number"))));
    }

    private static Map<String, Object> write(World world, PullRequest pull, long id, String body) {
        if (body.codePointCount(0, body.length()) > MAX_COMMENT) {
            throw new Denial(422, "Body is too long");
        }
        return pull.write(id, world.bot, body);
    }

    private static PullRequest.Review review(Repository repository, Routes.Asked asked) {
        return found(pull(repository, asked).reviews.stream()
                .filter(review -> review.id() == asked.number("review_id"))
                .findFirst());
    }

    private static Map<String, Object> view(World world, PullRequest.Review review) {
        return object(
                "id",
                review.id(),
                "user",
                world.view(review.user()),
                "state",
                review.state(),
                "body",
                review.body(),
                "commit_id",
                review.sha(),
                "submitted_at",
                review.at().toString());
    }

    private static Map<String, Object> requested(String field, Object whom) {
        return object("id", World.nextId(), "event", "review_requested", field, whom);
    }
}
