package dev.countersign.hosts.gitea;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.TreeEntries;
import dev.countersign.platform.http.OutboundResponse;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/**
 * Files at a commit, found by walking its trees. The calls that take {@code ?ref=} prefer a branch or tag that is named
 * like the commit, which any writer can create, and answer 404 alike for a missing file, commit or repository.
 */
final class Contents {
    private static final int MAX_ENTRIES = 100_000;
    // Gitea's default limit for a blob inside JSON.
    private static final long MAX_INLINE_BYTES = 10 * 1024 * 1024;

    private final Api api;

    Contents(Api api) {
        this.api = api;
    }

    Optional<byte[]> file(HostRepository repository, String sha, String path, int limit) {
        return fileEntry(repository, sha, path).map(entry -> {
            String blob = entry.at("sha").text();
            long size = entry.at("size").number();
            int wanted = (int) Math.min(size, limit + 1L);
            if (wanted == 0) {
                return new byte[0];
            }
            byte[] bytes = size <= MAX_INLINE_BYTES ? inline(repository, blob) : new byte[0];
            return Arrays.copyOf(bytes.length < wanted ? raw(repository, sha, path, blob, wanted) : bytes, wanted);
        });
    }

    Optional<String> blobId(HostRepository repository, String sha, String path) {
        return fileEntry(repository, sha, path).map(entry -> entry.at("sha").text());
    }

    private Optional<Json> fileEntry(HostRepository repository, String sha, String path) {
        String tree = sha;
        List<String> names = List.of(path.split("/", -1));
        for (int i = 0; ; i++) {
            Json entry = entry(repository, tree, names.get(i)).orElse(null);
            if (entry == null) {
                return Optional.empty();
            }
            String kind = TreeEntries.kind(entry);
            boolean last = i == names.size() - 1;
            if (kind.equals("file")) {
                return last ? Optional.of(entry) : Optional.empty();
            }
            // Something is there, so "no such file" would be untrue, and could switch a policy off.
            if (last || !kind.equals("directory")) {
                throw refused(repository, path, String.join("/", names.subList(0, i + 1)) + " is a " + kind);
            }
            tree = entry.at("sha").text();
        }
    }

    private Optional<Json> entry(HostRepository repository, String tree, String name) {
        Call call = Call.get(Call.path(repository) + "/git/trees/" + Call.encode(tree), Need.READ_REPOSITORY);
        long seen = 0;
        for (int page = 1; ; page++) {
            Json answer = api.json(call.with("per_page=1000&page=" + page));
            List<Json> entries = answer.at("tree").list();
            Optional<Json> found = entries.stream()
                    .filter(entry -> entry.at("path").text().equals(name))
                    .findFirst();
            seen += entries.size();
            if (found.isPresent() || seen == answer.at("total_count").number()) {
                return found;
            }
            if (entries.isEmpty() || seen > MAX_ENTRIES) {
                throw Lists.notWhole(api, call);
            }
        }
    }

    /** Nothing, if the blob is over the site's limit. */
    private byte[] inline(HostRepository repository, String blob) {
        Json answer =
                api.json(Call.get(Call.path(repository) + "/git/blobs/" + Call.encode(blob), Need.READ_REPOSITORY));
        try {
            return Base64.getDecoder().decode(answer.at("content").textOrEmpty());
        } catch (IllegalArgumentException e) {
            throw answer.complaint().apply("is not Base64");
        }
    }

    private byte[] raw(HostRepository repository, String sha, String path, String blob, int length) {
        Call call = Call.get(Call.path(repository) + "/raw/" + Call.encodeKeepingSlashes(path), Need.READ_REPOSITORY);
        OutboundResponse response = api.succeed(call.with("ref=" + Call.encode(sha)), length);
        if (response.body().length < length
                || !requireNonNullElse(response.header("ETag"), "").contains(blob)) {
            throw refused(
                    repository, path, api.product() + " sent another file; look for a branch or tag named " + sha);
        }
        return response.body();
    }

    private static HostException refused(HostRepository repository, String path, String why) {
        return HostException.refused(
                "Cannot read " + path + " in " + repository.namespace() + "/" + repository.name() + ": " + why + ".");
    }
}
