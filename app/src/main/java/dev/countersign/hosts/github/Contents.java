package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.TreeEntries;
import dev.countersign.platform.http.OutboundResponse;
import java.util.List;
import java.util.Optional;

/**
 * Files at a commit, found by walking its trees. The call that takes {@code ?ref=} also takes names of branches and tags,
 * follows symbolic links, and answers 404 alike for a missing file, commit or repository.
 */
final class Contents {
    private Contents() {}

    static Optional<byte[]> file(Repo repo, String sha, String path, int limit) {
        String object = rootTree(repo, sha);
        long size = 0;
        List<String> names = List.of(path.split("/", -1));
        for (int i = 0; i < names.size(); i++) {
            Json entry = entry(repo, object, names.get(i)).orElse(null);
            boolean last = i == names.size() - 1;
            if (entry == null || (!last && TreeEntries.kind(entry).equals("file"))) {
                return Optional.empty();
            }
            // Something is there, so "no such file" would be untrue, and could switch a policy off.
            if (!TreeEntries.kind(entry).equals(last ? "file" : "directory")) {
                throw HostException.refused("Cannot read " + path + " in " + repo.fullName() + ": "
                        + String.join("/", names.subList(0, i + 1)) + " is a " + TreeEntries.kind(entry) + ".");
            }
            object = entry.at("sha").text();
            size = last ? entry.at("size").number() : 0;
        }
        return Optional.of(blob(repo, object, size, (int) Math.min(size, limit + 1L)));
    }

    static String rootTree(Repo repo, String sha) {
        return object(repo, "commits", sha).at("tree").at("sha").text();
    }

    private static Optional<Json> entry(Repo repo, String tree, String name) {
        Json answer = object(repo, "trees", tree);
        Optional<Json> found = answer.at("tree").list().stream()
                .filter(entry -> entry.at("path").text().equals(name))
                .findFirst();
        if (found.isEmpty() && answer.at("truncated").flag()) {
            throw HostException.refused("A folder in " + repo.fullName() + " has more entries than GitHub lists, so "
                    + name + " cannot be looked for.");
        }
        return found;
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
