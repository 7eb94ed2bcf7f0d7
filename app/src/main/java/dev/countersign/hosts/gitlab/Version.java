package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;

/** One version of a merge request's diff. GitLab makes one for each push and each change of target. */
record Version(long id, String headSha, String baseSha, String targetSha, Instant createdAt) {
    static List<Version> newestFirst(Api api, String mergeRequestPath) {
        return LinkedPages.whole(api, Call.get(mergeRequestPath + "/versions", Need.READ), null, Json::id).stream()
                .map(version -> new Version(
                        version.at("id").number(),
                        version.at("head_commit_sha").textOrEmpty(),
                        version.at("base_commit_sha").textOrEmpty(),
                        version.at("start_commit_sha").textOrEmpty(),
                        version.at("created_at").instant()))
                .sorted(Comparator.comparingLong(Version::id).reversed())
                .toList();
    }
}
