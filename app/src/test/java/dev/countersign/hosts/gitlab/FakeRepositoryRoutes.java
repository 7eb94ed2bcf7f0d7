package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.created;
import static dev.countersign.hosts.gitlab.FakeAnswers.notFound;
import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Branches, commits and files. */
record FakeRepositoryRoutes(FakeSite site) {
    static final String KEY_ID = "8254AAB3FBD54AC9";

    void install() {
        read(
                "/branches",
                (request, project) ->
                        page(request, project.branches.keySet().stream().map(name -> branch(project, name))));
        read("/branches/([^/]+)", (request, project) -> ok(branch(project, request.variable(1))));
        read(
                "/tags/([^/]+)",
                (request, project) -> Optional.ofNullable(project.tags.get(request.variable(1)))
                        .map(sha -> ok(object("name", request.variable(1), "commit", object("id", sha))))
                        .orElseThrow(() -> notFound("Tag")));
        read("/commits", this::log);
        read("/commits/([^/]+)", (request, project) -> ok(json(project.git.read(commit(request, project)))));
        read("/commits/([^/]+)/signature", this::signature);
        read("/merge_base", this::mergeBase);
        read("/tree", this::tree);
        read(
                "/blobs/([0-9a-f]+)/raw",
                (request, project) -> new Response(
                        200, Map.of("Content-Type", "text/plain"), project.git.bytes(request.variable(1))));
        read(
                "/files/([^/]+)",
                (request, project) -> project.resolve(request.query().get("ref"))
                        .map(sha -> project.git.tree(sha).get(request.variable(1)))
                        .map(entry -> ok(object("file_path", request.variable(1), "blob_id", entry.blob())))
                        .orElseThrow(() -> notFound("File")));
        site.route("POST", "/repository/branches", Role.DEVELOPER, this::createBranch);
        site.route("DELETE", "/repository/branches/([^/]+)", Role.DEVELOPER, this::deleteBranch);
        site.route("POST", "/repository/commits", Role.DEVELOPER, this::createCommit);
        site.route("GET", "/events", Role.GUEST, (request, project) -> page(request, project.pushes.stream()));
    }

    static String commit(Request request, FakeProject project) {
        return project.resolve(request.variable(1)).orElseThrow(() -> notFound("Commit"));
    }

    static Map<String, Object> json(FakeGit.Commit commit) {
        // Anyone's name can be written into a commit, so here it is nobody's.
        return object(
                "id",
                commit.sha(),
                "parent_ids",
                commit.parents(),
                "author_name",
                "Someone",
                "author_email",
                commit.authorEmail(),
                "committer_email",
                commit.committerEmail(),
                "authored_date",
                commit.authoredAt());
    }

    private void read(String below, BiFunction<Request, FakeProject, Response> handler) {
        site.route("GET", "/repository" + below, Role.REPORTER, handler);
    }

    private static Map<String, Object> branch(FakeProject project, String name) {
        if (!project.branches.containsKey(name)) {
            throw notFound("Branch");
        }
        return object(
                "name",
                name,
                "commit",
                object("id", project.branches.get(name)),
                "protected",
                project.rules.stream().anyMatch(rule -> rule.matches(name)));
    }

    /** An unknown revision gives an empty list, and no error. */
    private Response log(Request request, FakeProject project) {
        List<String> ends = Stream.of(request.query().get("ref_name").split("\\.\\.", -1))
                .map(ref -> project.resolve(ref).orElse(null))
                .toList();
        List<FakeGit.Commit> commits = ends.contains(null)
                ? List.of()
                : project.git.log(ends.get(ends.size() - 1), ends.size() == 1 ? null : ends.get(0));
        return page(request, commits.stream().map(FakeRepositoryRoutes::json));
    }

    private Response signature(Request request, FakeProject project) {
        return Optional.ofNullable(project.signatures.get(commit(request, project)))
                .map(status -> ok(object(
                        "signature_type", "PGP", "verification_status", status, "gpg_key_primary_keyid", KEY_ID)))
                .orElseThrow(() -> notFound("Signature"));
    }

    private Response mergeBase(Request request, FakeProject project) {
        List<String> shas = Stream.of(request.query().get("refs[]").split(",", -1))
                .map(ref -> project.resolve(ref).orElseThrow(() -> refusal(400, "Could not find ref: " + ref)))
                .toList();
        return Optional.ofNullable(project.git.mergeBase(shas.get(0), shas.get(1)))
                .map(base -> ok(json(project.git.read(base))))
                .orElseThrow(() -> notFound("Merge Base"));
    }

    private Response tree(Request request, FakeProject project) {
        String tree = project.resolve(request.query().get("ref")).orElseThrow(() -> notFound("Tree"));
        if (request.query().containsKey("path")) {
            for (String name : request.query().get("path").split("/", -1)) {
                tree = Optional.ofNullable(project.git.children(tree).get(name))
                        .filter(entry -> entry.mode().equals("40000"))
                        .orElseThrow(() -> refusal(404, "404 invalid revision or path Not Found"))
                        .blob();
            }
        }
        Map<String, String> types = Map.of("40000", "tree", "160000", "commit");
        return page(
                request,
                project.git.children(tree).entrySet().stream()
                        .map(entry -> object(
                                "id",
                                entry.getValue().blob(),
                                "name",
                                entry.getKey(),
                                "mode",
                                entry.getValue().mode(),
                                "type",
                                types.getOrDefault(entry.getValue().mode(), "blob"))));
    }

    private Response createBranch(Request request, FakeProject project) {
        String sha = project.resolve(request.json().path("ref").asString())
                .orElseThrow(() -> refusal(400, "Invalid reference name"));
        return created(branch(project, start(request, project, sha)));
    }

    private Response deleteBranch(Request request, FakeProject project) {
        String name = request.variable(1);
        if (branch(project, name).get("protected").equals(true) || name.equals(project.defaultBranch)) {
            throw refusal(403, "403 Forbidden");
        }
        project.branches.remove(name);
        return Response.empty(204);
    }

    private Response createCommit(Request request, FakeProject project) {
        String parent = request.json().path("start_sha").asString();
        Map<String, String> files = new HashMap<>();
        for (JsonNode action : request.json().path("actions")) {
            String path = action.path("file_path").asString();
            boolean exists = project.git.tree(parent).containsKey(path);
            if (exists == action.path("action").asString().equals("create")) {
                throw refusal(400, "A file with this name " + (exists ? "already exists" : "doesn't exist"));
            }
            files.put(
                    path,
                    new String(Base64.getDecoder().decode(action.path("content").asString()), UTF_8));
        }
        String sha = project.git.commit(List.of(parent), FakeSite.email(site.caller(request)), files);
        start(request, project, sha);
        return created(json(project.git.read(sha)));
    }

    /** Whoever may merge into a protected branch but not push can create it only from what is protected already. */
    private String start(Request request, FakeProject project, String sha) {
        String name = request.json().path("branch").asString();
        if (project.branches.containsKey(name)) {
            throw refusal(400, "Branch already exists");
        }
        if (!project.mayMerge(site.caller(request), name)) {
            throw refusal(403, "403 Forbidden");
        }
        if (!project.mayPush(site.caller(request), name) && !project.isOnAProtectedBranch(sha)) {
            throw refusal(
                    400, "You can only use an existing protected branch ref as the basis of a new protected branch.");
        }
        project.move(site.caller(request), name, sha);
        return name;
    }
}
