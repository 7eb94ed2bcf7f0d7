package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.Trees;
import dev.countersign.platform.http.OutboundResponse;
import java.util.List;
import java.util.Optional;

/**
 * Files at a commit, found by walking its trees. The call that takes {@code ?ref=} also takes names of branches and tags,
 * follows symbolic links, and answers 404 alike for a missing file, commit or repository.
 */
final class Contents {
    private final GitHubApp app;
    private final Trees trees;

    Contents(GitHubApp app) {
        this.app = app;
        this.trees = new Trees(folder -> list(app.repo(folder.repository()), folder));
    }

    Optional<byte[]> file(HostRepository repository, String sha, String path, int limit) {
        return trees.file(repository, sha, path).map(entry -> {
            long size = entry.json().at("size").number();
            return blob(app.repo(repository), entry.id(), size, (int) Math.min(size, limit + 1L));
        });
    }

    List<String> filesIn(HostRepository repository, String sha, String folder) {
        return trees.filesIn(repository, sha, folder);
    }

    static String rootTree(Repo repo, String sha) {
        return object(repo, "commits", sha).at("tree").at("sha").text();
    }

    private static List<Trees.Entry> list(Repo repo, Trees.Folder folder) {
        String tree = folder.treeId();
        Json answer = object(repo, "trees", tree == null ? rootTree(repo, folder.sha()) : tree);
        if (answer.at("truncated").flag()) {
            throw Trees.refused(repo.repository(), folder.path() + "/", "it has more entries than GitHub lists");
        }
        return answer.at("tree").list().stream()
                .map(entry ->
                        new Trees.Entry(entry.at("path").text(), entry.at("sha").text(), entry))
                .toList();
    }

    private static Json object(Repo repo, String kind, String id) {
        Json answer = repo.read("/git/" + kind + "/" + Call.encode(id), Need.CONTENTS);
        if (!answer.at("sha").text().equals(id)) {
            throw HostException.refused("GitHub sent another object than " + id + " of " + repo.fullName()
                    + ". Look for a branch or tag of that name.");
        }
        return answer;
    }

    private static byte[] blob(Repo repo, String id, long size, int wanted) {
        if (wanted == 0) {
            return new byte[0];
        }
        Call call =
                repo.get("/git/blobs/" + Call.encode(id), Need.CONTENTS).accepting("application/vnd.github.raw+json");
        OutboundResponse response = repo.api().succeed(call, wanted);
        if (response.body().length != wanted || response.cut() != (size > wanted)) {
            throw HostException.unavailable(
                    "GitHub's answer to " + repo.api().name(call) + " is not the file's " + size + " bytes.");
        }
        return response.body();
    }
}
