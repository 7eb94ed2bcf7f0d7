package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Commits, and how they are related. */
final class History {
    private final Api api;

    History(Api api) {
        this.api = api;
    }

    static String commitPath(String projectId, String sha) {
        return Projects.path(projectId) + "/repository/commits/" + Call.encode(sha);
    }

    /** What the one commit reaches and the other does not, newest first. Also nothing if either is missing. */
    static Call range(HostRepository repository, String notFrom, String reachableFrom) {
        return log(repository, notFrom + ".." + reachableFrom);
    }

    static List<String> parents(Json commit) {
        return commit.at("parent_ids").texts();
    }

    /** No more pages than it takes for so many commits. */
    List<Json> newest(Call log, int count) {
        List<Json> commits = new ArrayList<>();
        int size = Math.min(count, LinkedPages.PAGE_SIZE);
        for (int page = 1; commits.size() < count && commits.size() == (page - 1) * size; page++) {
            commits.addAll(
                    api.json(log.with("per_page=" + size + "&page=" + page)).list());
        }
        return commits;
    }

    List<String> ancestors(HostRepository repository, String sha, int limit) {
        Map<String, List<String>> parents = new HashMap<>();
        newest(log(repository, sha), limit)
                .forEach(commit -> parents.put(commit.at("id").text(), parents(commit)));
        return CommitGraph.ancestors(parents, sha, limit);
    }

    /** The commit may have been collected, in which case it is no ancestor either. */
    boolean reaches(HostRepository repository, String tip, String sha) {
        if (tip.equals(sha)) {
            return true;
        }
        Call call = Call.get(Projects.path(repository) + "/repository/merge_base", Need.READ)
                .with("refs%5B%5D=" + Call.encode(tip) + "&refs%5B%5D=" + Call.encode(sha));
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        String complaint = response.status() / 100 == 4 ? api.explanation(response) : "";
        return !complaint.contains("Could not find ref")
                && !complaint.contains("Merge Base")
                && api.json(call, response).at("id").text().equals(sha);
    }

    private static Call log(HostRepository repository, String revisions) {
        return Call.get(
                Projects.path(repository) + "/repository/commits?ref_name=" + Call.encode(revisions), Need.READ);
    }
}
