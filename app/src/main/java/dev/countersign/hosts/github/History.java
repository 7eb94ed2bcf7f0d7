package dev.countersign.hosts.github;

import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.PatchIds;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.MergeBases;
import dev.countersign.platform.http.OutboundResponse;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What a pull request's diff is, and what came before a commit. */
final class History {
    private History() {}

    static Optional<String> patchId(Repo repo, HostMergeRequest request) {
        if (!MergeBases.allowsPatchId(request)) {
            return Optional.empty();
        }
        Call call =
                Comparison.call(repo, request.baseSha(), request.headSha()).accepting("application/vnd.github.diff");
        OutboundResponse response = repo.api().send(call, Api.MAX_ANSWER_BYTES);
        if (response.cut() || Set.of(404, 406, 422).contains(response.status())) {
            return Optional.empty();
        }
        byte[] diff = repo.api().checked(call, response).body();
        String text = new String(diff, StandardCharsets.ISO_8859_1);
        // Of a binary file it shows only a shortened id, for which other content can be made to measure.
        boolean whole = !text.contains("\nBinary files ")
                && Stream.of(text.split("\n", -1))
                                .filter(line -> line.startsWith("diff --git "))
                                .count()
                        >= request.files().size();
        return whole ? Optional.of(PatchIds.of(diff)) : Optional.empty();
    }

    static List<String> ancestors(Repo repo, String sha, int limit) {
        Map<String, List<String>> parents = new HashMap<>();
        int size = Math.max(1, Math.min(limit, LinkedPages.PAGE_SIZE));
        for (int page = 1; (page - 1) * size < limit; page++) {
            List<Json> commits = repo.find(
                            "/commits?sha=" + Call.encode(sha) + "&per_page=" + size + "&page=" + page, Need.CONTENTS)
                    .map(Json::list)
                    .orElse(List.of());
            commits.forEach(commit -> parents.put(commit.at("sha").text(), Comparison.parents(commit)));
            if (commits.size() < size) {
                break;
            }
        }
        return CommitGraph.ancestors(parents, sha, limit);
    }

    /** A commit that has been collected, or that shares no history with the tip, is "not found". */
    static boolean reaches(Repo repo, String tip, String sha) {
        return tip.equals(sha)
                || repo.api()
                        .find(Comparison.call(repo, sha, tip).with("per_page=1"))
                        .filter(answer ->
                                answer.at("merge_base_commit").at("sha").text().equals(sha))
                        .isPresent();
    }
}
