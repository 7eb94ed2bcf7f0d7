package dev.countersign.hosts.gitea;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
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
        String object = sha;
        long size = 0;
        List<String> names = List.of(path.split("/", -1));
        for (int i = 0; i < names.size(); i++) {
            Json entry = entry(repository, object, names.get(i)).orElse(null);
            if (entry == null) {
                return Optional.empty();
            }
            String kind = kind(entry);
            boolean last = i == names.size() - 1;
            if (!last && kind.equals("file")) {
                return Optional.empty();
            }
            // Something is there, so "no such file" would be untrue, and could switch a policy off.
            if (!kind.equals(last ? "file" : "directory")) {
                throw refused(repository, path, String.join("/", names.subList(0, i + 1)) + " is a " + kind);
            }
            object = entry.at("sha").text();
            size = last ? entry.at("size").number() : 0;
        }
        int wanted = (int) Math.min(size, limit + 1L);
        if (wanted == 0) {
            return Optional.of(new byte[0]);
        }
        byte[] bytes = size <= MAX_INLINE_BYTES ? inline(repository, object) : new byte[0];
        if (bytes.length < wanted) {
            bytes = raw(repository, sha, path, object, wanted);
        }
        return Optional.of(Arrays.copyOf(bytes, wanted));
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
                throw Lists.notWhole(call);
            }
        }
    }

    private static String kind(Json entry) {
        return switch (entry.at("type").text()) {
            case "tree" -> "directory";
            case "blob" -> entry.at("mode").text().equals("120000") ? "symbolic link" : "file";
            default -> "submodule";
        };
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
            throw refused(repository, path, "Gitea sent another file; look for a branch or tag named " + sha);
        }
        return response.body();
    }

    private static HostException refused(HostRepository repository, String path, String why) {
        return new HostException(
                HostException.Reason.REFUSED,
                "Cannot read " + path + " in " + repository.namespace() + "/" + repository.name() + ": " + why + ".",
                null);
    }
}
