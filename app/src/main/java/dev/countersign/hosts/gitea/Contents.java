package dev.countersign.hosts.gitea;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.Trees;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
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
    private final Trees trees;

    Contents(Api api) {
        this.api = api;
        this.trees = new Trees(folder -> list(api, folder));
    }

    Optional<byte[]> file(HostRepository repository, String sha, String path, int limit) {
        return trees.file(repository, sha, path).map(entry -> {
            String blob = entry.id();
            long size = entry.json().at("size").number();
            int wanted = (int) Math.min(size, limit + 1L);
            if (wanted == 0) {
                return new byte[0];
            }
            byte[] bytes = size <= MAX_INLINE_BYTES ? inline(repository, blob) : new byte[0];
            return Arrays.copyOf(bytes.length < wanted ? raw(repository, sha, path, blob, wanted) : bytes, wanted);
        });
    }

    Optional<String> blobId(HostRepository repository, String sha, String path) {
        return trees.file(repository, sha, path).map(Trees.Entry::id);
    }

    List<String> filesIn(HostRepository repository, String sha, String folder) {
        return trees.filesIn(repository, sha, folder);
    }

    private static List<Trees.Entry> list(Api api, Trees.Folder folder) {
        String tree = requireNonNullElse(folder.treeId(), folder.sha());
        Call call = Call.get(Call.path(folder.repository()) + "/git/trees/" + Call.encode(tree), Need.READ_REPOSITORY);
        List<Trees.Entry> entries = new ArrayList<>();
        for (int page = 1; ; page++) {
            Json answer = api.json(call.with("per_page=1000&page=" + page));
            List<Json> own = answer.at("tree").list();
            own.forEach(entry -> entries.add(
                    new Trees.Entry(entry.at("path").text(), entry.at("sha").text(), entry)));
            if (entries.size() == answer.at("total_count").number()) {
                return entries;
            }
            if (own.isEmpty() || entries.size() > MAX_ENTRIES) {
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
            throw Trees.refused(
                    repository, path, api.product() + " sent another file; look for a branch or tag named " + sha);
        }
        return response.body();
    }
}
