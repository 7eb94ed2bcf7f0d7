package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.PatchIds;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.MergeBases;
import dev.countersign.platform.http.OutboundResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a pull request's diff is, and what came before its merge base. */
final class History {
    private static final int MAX_DIFF_BYTES = 32 * 1024 * 1024;

    private final Api api;

    History(Api api) {
        this.api = api;
    }

    /**
     * Gitea takes the diff from its own {@code merge_base}, which lags a rebase. From the old base, a head that undoes
     * what it was rebased onto would give the very diff that was approved.
     */
    Optional<String> patchId(HostRepository repository, HostMergeRequest mergeRequest) {
        if (!MergeBases.allowsPatchId(mergeRequest)) {
            return Optional.empty();
        }
        String path = PullRequests.path(repository, mergeRequest.number());
        for (int attempt = 0; attempt < PullRequests.ATTEMPTS; attempt++) {
            Api.pause(PullRequests.PAUSE.multipliedBy(attempt));
            if (standsAt(path, mergeRequest)) {
                OutboundResponse diff =
                        api.succeed(Call.get(path + ".diff?binary=true", Need.READ_REPOSITORY), MAX_DIFF_BYTES);
                return diff.cut() || !standsAt(path, mergeRequest)
                        ? Optional.empty()
                        : Optional.of(PatchIds.of(diff.body()));
            }
        }
        return Optional.empty();
    }

    /** Follows parents from the commit itself, since Gitea would rather list a branch that is named like it. */
    List<String> ancestors(HostRepository repository, String sha, int limit) {
        Call log = Call.get(
                Call.path(repository) + "/commits?stat=false&files=false&verification=false", Need.READ_REPOSITORY);
        Map<String, List<String>> parents = new HashMap<>();
        api.find(log.with("limit=" + limit + "&sha=" + Call.encode(sha))).stream()
                .flatMap(answer -> answer.list().stream())
                .forEach(commit -> parents.put(
                        commit.at("sha").text(),
                        commit.at("parents").list().stream()
                                .map(parent -> parent.at("sha").text())
                                .toList()));
        return CommitGraph.ancestors(parents, sha, limit);
    }

    private boolean standsAt(String path, HostMergeRequest mergeRequest) {
        Json pull = api.json(Call.get(path, Need.READ_REPOSITORY));
        return pull.at("head").at("sha").textOrEmpty().equals(mergeRequest.headSha())
                && pull.at("merge_base").textOrEmpty().equals(mergeRequest.baseSha());
    }
}
