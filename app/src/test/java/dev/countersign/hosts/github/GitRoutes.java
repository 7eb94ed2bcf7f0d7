package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.countersign.platform.Hashes;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;

/** Git's objects and history. */
final class GitRoutes {
    private static final int MAX_COMPARED_FILES = 300;

    private GitRoutes() {}

    static void serve(Routes routes) {
        // FakeGit does not show the id of a commit's own tree, so that gets one here.
        Map<String, String> commitsByTree = new HashMap<>();
        UnaryOperator<String> treeOf = commit -> {
            String tree = Hashes.sha256(commit).substring(0, 40);
            commitsByTree.put(tree, commit);
            return tree;
        };
        routes.inRepository("GET", "/git/commits/{commit_sha}", "contents:read", (repository, asked) -> {
            String sha = commit(repository, asked.get("commit_sha"));
            return Response.json(200, object("sha", sha, "tree", object("sha", treeOf.apply(sha))));
        });
        routes.inRepository("GET", "/git/trees/{tree_sha}", "contents:read", (repository, asked) -> {
            String id = asked.get("tree_sha");
            var entries = repository.git.children(commitsByTree.getOrDefault(id, id)).entrySet().stream()
                    .map(entry -> entry(repository, entry.getKey(), entry.getValue()))
                    .toList();
            return Response.json(200, object("sha", id, "truncated", false, "tree", entries));
        });
        routes.inRepository("GET", "/git/tags/{tag_sha}", "contents:read", (repository, asked) -> {
            String name = found(repository.tags.keySet().stream()
                    .filter(each -> tagId(each).equals(asked.get("tag_sha")))
                    .findFirst());
            return Response.json(200, object("object", object("type", "commit", "sha", repository.tags.get(name))));
        });
        routes.inRepository("GET", "/git/blobs/{file_sha}", "contents:read", (repository, asked) -> {
            byte[] bytes = repository.git.bytes(asked.get("file_sha"));
            return asked.accepts("application/vnd.github.raw")
                    ? new Response(200, Map.of(), bytes)
                    : Response.json(
                            200,
                            object(
                                    "encoding",
                                    "base64",
                                    "content",
                                    Base64.getEncoder().encodeToString(bytes)));
        });
        routes.inRepository("POST", "/git/trees", "contents:write", (repository, asked) -> {
            Map<String, String> files = new HashMap<>();
            asked.request()
                    .json()
                    .path("tree")
                    .forEach(file -> files.put(
                            file.path("path").asString(), file.path("content").asString()));
            String holder = repository.commit(commitsByTree.get(asked.field("base_tree")), routes.world.bot, files);
            return Response.json(201, object("sha", treeOf.apply(holder)));
        });
        routes.inRepository(
                "POST",
                "/git/commits",
                "contents:write",
                (repository, asked) -> Response.json(
                        201,
                        object(
                                "sha",
                                repository.git.commitTree(
                                        asked.request()
                                                .json()
                                                .path("parents")
                                                .valueStream()
                                                .map(JsonNode::asString)
                                                .toList(),
                                        Repository.email(routes.world.bot),
                                        repository.git.tree(commitsByTree.get(asked.field("tree")))))));
        routes.inRepository(
                "GET",
                "/commits",
                "contents:read",
                (repository, asked) ->
                        asked.page(repository.git.log(commit(repository, asked.get("sha")), null), repository::view));
        routes.inRepository("GET", "/compare/{basehead}", "contents:read", GitRoutes::compare);
        routes.inRepository(
                "GET",
                "/activity",
                "contents:read",
                (repository, asked) -> asked.page(
                        repository.activity.stream()
                                .filter(entry -> asked.get("ref") == null
                                        || entry.get("ref").equals(asked.get("ref")))
                                .toList(),
                        entry -> entry));
    }

    static Map<String, Object> tagRef(Repository repository, String name) {
        found(Optional.ofNullable(repository.tags.get(name)));
        return object("ref", "refs/tags/" + name, "object", object("type", "tag", "sha", tagId(name)));
    }

    private static String tagId(String name) {
        return Hashes.sha256("tag " + name).substring(0, 40);
    }

    private static Response compare(Repository repository, Routes.Asked asked) {
        String[] ends = asked.get("basehead").split("\\.\\.\\.", 2);
        String base = commit(repository, ends[0]);
        String head = commit(repository, ends[1]);
        String mergeBase = Optional.ofNullable(repository.git.mergeBase(base, head))
                .orElseThrow(() -> new Denial(404, "No common ancestor"));
        boolean first = asked.get("page") == null || asked.number("page") == 1;
        List<FakeGit.FileDiff> files = first ? repository.git.diff(mergeBase, head) : List.of();
        if (asked.accepts("application/vnd.github.diff")) {
            return new Response(
                    200,
                    Map.of(),
                    files.stream()
                            .limit(MAX_COMPARED_FILES)
                            .map(FakeGit.FileDiff::text)
                            .collect(joining())
                            .getBytes(UTF_8));
        }
        List<FakeGit.Commit> commits = repository.gained(base, head);
        return asked.page(
                commits,
                repository::view,
                page -> object(
                        "base_commit", repository.view(repository.git.read(base)),
                        "merge_base_commit", repository.view(repository.git.read(mergeBase)),
                        "status",
                                base.equals(head)
                                        ? "identical"
                                        : mergeBase.equals(base)
                                                ? "ahead"
                                                : mergeBase.equals(head) ? "behind" : "diverged",
                        "ahead_by", commits.size(),
                        "total_commits", commits.size(),
                        "commits", page,
                        "files",
                                files.stream()
                                        .limit(MAX_COMPARED_FILES)
                                        .map(file -> repository.view(file, head))
                                        .toList()));
    }

    /** A branch of that name comes first, which is the worst that GitHub could do. */
    private static String commit(Repository repository, String name) {
        return found(Optional.of(repository.branches.getOrDefault(name, name)).flatMap(repository.git::find));
    }

    private static Map<String, Object> entry(Repository repository, String name, FakeGit.Entry entry) {
        String type = Map.of("40000", "tree", "160000", "commit").getOrDefault(entry.mode(), "blob");
        var view = object(
                "path", name, "mode", type.equals("tree") ? "040000" : entry.mode(), "type", type, "sha", entry.blob());
        if (type.equals("blob")) {
            view.put("size", repository.git.bytes(entry.blob()).length);
        }
        return view;
    }
}
