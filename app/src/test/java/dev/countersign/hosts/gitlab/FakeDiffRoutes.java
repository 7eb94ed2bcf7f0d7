package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** What a merge request changes: its versions within the diff limits, and its commits by REST and GraphQL. */
record FakeDiffRoutes(FakeSite site) {
    private static final int GRAPH_PAGE = 100;

    void install() {
        read(
                "/versions",
                (request, found) -> page(request, found.versions.stream().map(FakeDiffRoutes::json)));
        read("/versions/([0-9]+)", this::version);
        read(
                "/commits",
                (request, found) -> page(request, found.commits().stream().map(commit -> {
                    Map<String, Object> json = FakeRepositoryRoutes.json(commit);
                    json.put("parent_ids", List.of());
                    return json;
                })));
        site.server.route(
                "POST",
                "/api/graphql",
                request -> new FakePeopleQueries(site).answer(request).orElseGet(() -> authors(request)));
    }

    /** Null without commits. */
    String size(FakeMergeRequest found, FakeMergeRequest.DiffVersion version) {
        int files = found.target.git.diff(version.base(), version.head()).size();
        return version.head().equals(version.base())
                ? null
                : files > site.maxDiffFiles ? site.maxDiffFiles + "+" : "" + files;
    }

    private void read(String below, BiFunction<Request, FakeMergeRequest, Response> handler) {
        FakeMergeRequestRoutes.route(site, "GET", below, Role.REPORTER, handler);
    }

    private Response version(Request request, FakeMergeRequest found) {
        FakeMergeRequest.DiffVersion version = found.versions.stream()
                .filter(each -> request.variable(2).equals("" + each.id()))
                .findFirst()
                .orElseThrow(() -> refusal(404, "404 Not found"));
        List<FakeGit.FileDiff> files = found.target.git.diff(version.base(), version.head());
        Map<String, Object> json = json(version);
        json.putAll(object(
                "real_size",
                size(found, version),
                "state",
                files.isEmpty() ? "empty" : files.size() > site.maxDiffFiles ? "overflow" : "collected",
                "diffs",
                files.stream().limit(site.maxDiffFiles).map(this::json).toList()));
        return ok(json);
    }

    private static Map<String, Object> json(FakeMergeRequest.DiffVersion version) {
        return object(
                "id",
                version.id(),
                "head_commit_sha",
                version.head(),
                "base_commit_sha",
                version.base(),
                "start_commit_sha",
                version.start(),
                "created_at",
                version.createdAt());
    }

    /** The text starts at the first hunk, and so names no blob. */
    private Map<String, Object> json(FakeGit.FileDiff file) {
        Matcher start = Pattern.compile("(?m)^(@@|Binary files )").matcher(file.text());
        String text = start.find() ? file.text().substring(start.start()) : "";
        boolean tooLarge = text.length() > site.maxPatchBytes;
        String from = requireNonNullElse(file.oldPath(), file.newPath());
        String to = requireNonNullElse(file.newPath(), file.oldPath());
        Map<String, Object> json = object(
                "old_path",
                from,
                "new_path",
                to,
                "diff",
                tooLarge ? "" : text,
                "a_mode",
                file.oldPath() == null ? "0" : "100644",
                "b_mode",
                file.newPath() == null ? "0" : "100644",
                "new_file",
                file.oldPath() == null,
                "deleted_file",
                file.newPath() == null,
                "renamed_file",
                !from.equals(to));
        if (site.current) {
            json.putAll(object("too_large", tooLarge, "collapsed", false));
        }
        return json;
    }

    /** The one query that the fake knows. */
    private Response authors(Request request) {
        assertThat(request.json().path("query").asString())
                .contains("mergeRequest(id: $id)", "commits(first: 100, after: $after)");
        JsonNode variables = request.json().path("variables");
        int from = Integer.parseInt(variables.path("after").asString("0"));
        Object found = site.projects.values().stream()
                .filter(project -> project.level(site.caller(request)) >= Role.REPORTER.level())
                .flatMap(project -> project.requests.stream())
                .filter(each -> variables.path("id").asString().equals("gid://gitlab/MergeRequest/" + each.id))
                .findFirst()
                .map(FakeMergeRequest::commits)
                .map(commits -> object(
                        "commits",
                        object(
                                "nodes",
                                        commits.stream()
                                                .skip(from)
                                                .limit(GRAPH_PAGE)
                                                .map(this::node)
                                                .toList(),
                                "pageInfo",
                                        object(
                                                "hasNextPage",
                                                commits.size() > from + GRAPH_PAGE,
                                                "endCursor",
                                                "" + (from + GRAPH_PAGE)))))
                .orElse(null);
        return ok(object("data", object("mergeRequest", found)));
    }

    private Map<String, Object> node(FakeGit.Commit commit) {
        return object(
                "authorEmail",
                commit.authorEmail(),
                "author",
                site.byEmail(commit.authorEmail())
                        .map(who -> object(
                                "id",
                                "gid://gitlab/User/" + who.id(),
                                "username",
                                who.login(),
                                "name",
                                site.json(who).get("name")))
                        .orElse(null));
    }
}
