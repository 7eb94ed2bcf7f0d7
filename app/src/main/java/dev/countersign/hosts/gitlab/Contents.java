package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.Trees;
import java.util.List;
import java.util.Optional;

/**
 * Files at a commit, found by walking its trees. The calls for one file give a symbolic link's target as if it were
 * the content, and "not found" for whatever lies behind a link or in a submodule.
 */
final class Contents {
    private static final int MAX_ENTRIES = 20_000;

    private final Api api;
    private final Trees trees;

    Contents(Api api) {
        this.api = api;
        this.trees = new Trees(folder -> list(api, folder));
    }

    Optional<byte[]> file(HostRepository repository, String sha, String path, int limit) {
        return blobId(repository, sha, path).map(blob -> {
            Call raw =
                    Call.get(Projects.path(repository) + "/repository/blobs/" + Call.encode(blob) + "/raw", Need.READ);
            return api.succeed(raw.accepting("*/*"), limit + 1).body();
        });
    }

    Optional<String> blobId(HostRepository repository, String sha, String path) {
        return trees.file(repository, sha, path).map(Trees.Entry::id);
    }

    List<String> filesIn(HostRepository repository, String sha, String folder) {
        return trees.filesIn(repository, sha, folder);
    }

    private static List<Trees.Entry> list(Api api, Trees.Folder folder) {
        HostRepository repository = folder.repository();
        String sha = folder.sha();
        String path = folder.path();
        // Every walk starts at the root.
        if (path.isEmpty()
                && !api.json(Call.get(History.commitPath(repository.id(), sha) + "?stats=false", Need.READ))
                        .at("id")
                        .text()
                        .equals(sha)) {
            throw Trees.refused(
                    repository,
                    "files",
                    "GitLab takes " + sha + " for another commit; look for a branch or tag of that name");
        }
        Call call = Call.get(Projects.path(repository) + "/repository/tree?ref=" + Call.encode(sha), Need.READ);
        List<Json> entries = LinkedPages.upTo(
                        api, path.isEmpty() ? call : call.with("path=" + Call.encode(path)), null, MAX_ENTRIES)
                .orElseThrow(() -> Trees.refused(repository, path + "/", "it has over " + MAX_ENTRIES + " entries"));
        // Git has no empty folders, but GitLab has listed nothing where it failed to read one.
        if (entries.isEmpty() && !path.isEmpty()) {
            throw HostException.unavailable("GitLab listed nothing in " + path + " of " + repository.fullName() + ".");
        }
        return entries.stream()
                .map(entry ->
                        new Trees.Entry(entry.at("name").text(), entry.at("id").text(), entry))
                .toList();
    }
}
