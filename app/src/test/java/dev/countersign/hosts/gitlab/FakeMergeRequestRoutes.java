package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.created;
import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import tools.jackson.databind.JsonNode;

/** Merge requests, their approvals and their notes. */
record FakeMergeRequestRoutes(FakeSite site) {
    private static final int MAX_NOTE = 1_000_000;

    void install() {
        site.route("GET", "/merge_requests", Role.REPORTER, this::list);
        site.route("POST", "/merge_requests", Role.DEVELOPER, this::open);
        site.route("GET", "/repository/commits/([^/]+)/merge_requests", Role.REPORTER, this::ofCommit);
        route(site, "GET", "", Role.REPORTER, (request, found) -> ok(json(found)));
        route(site, "PUT", "", Role.DEVELOPER, this::setReviewers);
        route(site, "GET", "/approvals", Role.REPORTER, (request, found) -> ok(approvals(found)));
        route(
                site,
                "GET",
                "/pipelines",
                Role.REPORTER,
                (request, found) -> page(request, found.pipelines().map(FakePipeline::summary)));
        route(
                site,
                "GET",
                "/notes",
                Role.REPORTER,
                (request, found) -> page(request, found.notes.values().stream().map(this::json)));
        route(site, "POST", "/notes", Role.REPORTER, (request, found) -> created(write(request, found, site.nextId())));
        route(site, "PUT", "/notes/([0-9]+)", Role.REPORTER, this::edit);
    }

    static void route(
            FakeSite site,
            String method,
            String below,
            Role least,
            BiFunction<Request, FakeMergeRequest, Response> handler) {
        site.route(
                method,
                "/merge_requests/([0-9]+)" + below,
                least,
                (request, project) -> handler.apply(request, project.request(Long.parseLong(request.variable(1)))));
    }

    private Response list(Request request, FakeProject project) {
        return page(
                request,
                project.requests.stream()
                        .filter(found -> request.query()
                                .getOrDefault("state", found.state)
                                .equals(found.state))
                        .filter(found -> request.query()
                                .getOrDefault("target_branch", found.targetBranch)
                                .equals(found.targetBranch))
                        .map(found -> object("id", found.id, "iid", found.number, "state", found.state)));
    }

    private Response ofCommit(Request request, FakeProject project) {
        String sha = FakeRepositoryRoutes.commit(request, project);
        return page(
                request,
                project.requests.stream()
                        .filter(found -> sha.equals(found.mergeCommit)
                                || found.commits().stream()
                                        .anyMatch(commit -> commit.sha().equals(sha)))
                        .map(this::json));
    }

    private Response open(Request request, FakeProject project) {
        JsonNode body = request.json();
        var opened = new FakeMergeRequest(
                site.caller(request),
                project,
                body.path("source_branch").asString(),
                project,
                body.path("target_branch").asString());
        opened.title = body.path("title").asString();
        opened.description = opened.runQuickActions(
                site.caller(request), body.path("description").asString(""));
        return created(json(opened));
    }

    /** The Free tier has one reviewer. */
    private Response setReviewers(Request request, FakeMergeRequest found) {
        String first = request.json().path("reviewer_ids").path(0).asString("");
        List<Account> reviewers = site.users.values().stream()
                .filter(user -> user.id().equals(first))
                .toList();
        found.setReviewers(site.caller(request), reviewers);
        return ok(json(found));
    }

    private Map<String, Object> approvals(FakeMergeRequest found) {
        return object(
                "approved_by",
                found.approvals.entrySet().stream()
                        .map(approval -> site.current
                                ? object("user", site.json(approval.getKey()), "approved_at", approval.getValue())
                                : object("user", site.json(approval.getKey())))
                        .toList());
    }

    private Response edit(Request request, FakeMergeRequest found) {
        FakeMergeRequest.Note note = found.notes.get(Long.valueOf(request.variable(2)));
        if (note == null) {
            throw refusal(404, "404 Not found");
        }
        if (note.system() || !note.author().equals(site.caller(request))) {
            throw refusal(403, "403 Forbidden");
        }
        return ok(write(request, found, note.id()));
    }

    private Map<String, Object> write(Request request, FakeMergeRequest found, long id) {
        String text = request.json().path("body").asString();
        if (text.length() > MAX_NOTE) {
            throw refusal(400, "Note is too long");
        }
        return json(found.comment(id, site.caller(request), text));
    }

    private Map<String, Object> json(FakeMergeRequest.Note note) {
        return object(
                "id",
                note.id(),
                "author",
                site.json(note.author()),
                "body",
                note.body(),
                "system",
                note.system(),
                "created_at",
                note.createdAt());
    }

    private Map<String, Object> json(FakeMergeRequest found) {
        FakeMergeRequest.DiffVersion version = found.versions.get(0);
        return object(
                "id",
                found.id,
                "iid",
                found.number,
                "state",
                found.state,
                "title",
                found.title,
                "description",
                found.description,
                "author",
                site.json(found.author),
                "created_at",
                found.createdAt,
                "draft",
                found.isDraft(),
                "labels",
                List.of(),
                "source_project_id",
                found.source.id,
                "source_branch",
                found.sourceBranch,
                "target_project_id",
                found.target.id,
                "target_branch",
                found.targetBranch,
                "sha",
                found.head,
                "diff_refs",
                object("head_sha", version.head(), "base_sha", version.base(), "start_sha", version.start()),
                "changes_count",
                version.head().equals(found.head) ? new FakeDiffRoutes(site).size(found, version) : null,
                "merge_commit_sha",
                found.mergeCommit,
                "squash_commit_sha",
                null,
                "merge_user",
                found.mergedBy == null ? null : site.json(found.mergedBy),
                "merged_at",
                found.mergedAt == null ? null : found.mergedAt.toString(),
                "reviewers",
                found.reviewers.stream().map(site::json).toList(),
                "head_pipeline",
                found.headPipeline == null ? null : found.headPipeline.json(),
                "web_url",
                site.server.url() + "/" + found.target.fullPath() + "/-/merge_requests/" + found.number);
    }
}
