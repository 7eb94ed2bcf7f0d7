package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.TreeEntries;
import java.util.List;
import java.util.Optional;

/**
 * Files at a commit, found by walking its trees. The calls for one file give a symbolic link's target as if it were
 * the content, and "not found" for whatever lies behind a link or in a submodule.
 */
final class Contents {
    private static final int MAX_ENTRIES = 20_000;

    private final Api api;

    Contents(Api api) {
        this.api = api;
    }

    Optional<byte[]> file(HostRepository repository, String sha, String path, int limit) {
        return blobId(repository, sha, path).map(blob -> {
            Call raw =
                    Call.get(Projects.path(repository) + "/repository/blobs/" + Call.encode(blob) + "/raw", Need.READ);
            return api.succeed(raw.accepting("*/*"), limit + 1).body();
        });
    }

    Optional<String> blobId(HostRepository repository, String sha, String path) {
        if (!api.json(Call.get(History.commitPath(repository.id(), sha) + "?stats=false", Need.READ))
                .at("id")
                .text()
                .equals(sha)) {
            throw refused(
                    repository,
                    path,
                    "GitLab takes " + sha + " for another commit; look for a branch or tag of that name");
        }
        List<String> names = List.of(path.split("/", -1));
        Optional<Json> entry = Optional.empty();
        for (int depth = 0; depth < names.size(); depth++) {
            entry = entry(repository, sha, String.join("/", names.subList(0, depth)), names.get(depth));
            if (entry.isEmpty()) {
                return Optional.empty();
            }
            String kind = TreeEntries.kind(entry.get());
            boolean last = depth == names.size() - 1;
            if (!last && kind.equals("file")) {
                return Optional.empty();
            }
            // Something is there, so "no such file" would be untrue, and could switch a policy off.
            if (!kind.equals(last ? "file" : "directory")) {
                throw refused(repository, path, String.join("/", names.subList(0, depth + 1)) + " is a " + kind);
            }
        }
        return entry.map(found -> found.at("id").text());
    }

    private Optional<Json> entry(HostRepository repository, String sha, String folder, String name) {
        Call call = Call.get(Projects.path(repository) + "/repository/tree?ref=" + Call.encode(sha), Need.READ);
        List<Json> entries = LinkedPages.upTo(
                        api, folder.isEmpty() ? call : call.with("path=" + Call.encode(folder)), null, MAX_ENTRIES)
                .orElseThrow(() -> refused(repository, name, "its folder has over " + MAX_ENTRIES + " entries"));
        // Git has no empty folders, but GitLab has listed nothing where it failed to read one.
        if (entries.isEmpty() && !folder.isEmpty()) {
            throw HostException.unavailable(
                    "GitLab listed nothing in " + folder + " of " + Projects.fullPath(repository) + ".");
        }
        return entries.stream()
                .filter(entry -> entry.at("name").text().equals(name))
                .findFirst();
    }

    private static HostException refused(HostRepository repository, String path, String why) {
        return HostException.refused("Cannot read " + path + " in " + Projects.fullPath(repository) + ": " + why + ".");
    }
}
