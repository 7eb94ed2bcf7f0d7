package dev.countersign.hosts.github;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.http.OutboundResponse;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What one commit has that another lacks. It is asked for by ids, so no push can change it between two pages.
 *
 * @param first the first page, which alone has the files
 */
record Comparison(Repo repo, Call call, Json first) {
    private static final int MAX_FILES = 300;
    private static final int MAX_COMMITS = 10_000;

    /** Empty if they share no history, one of them is gone, or GitHub finds the diff too large to work out. */
    static Optional<Comparison> of(Repo repo, String base, String head) {
        Call call = call(repo, base, head);
        OutboundResponse response = repo.api().send(page(call, 1), Api.MAX_ANSWER_BYTES);
        if (repo.api().isNotFound(response) || response.status() == 422 || response.cut()) {
            return Optional.empty();
        }
        return Optional.of(new Comparison(
                repo, call, repo.api().parse(call, repo.api().checked(call, response))));
    }

    static Call call(Repo repo, String base, String head) {
        return repo.get("/compare/" + Call.encode(base) + "..." + Call.encode(head), Need.CONTENTS);
    }

    String mergeBase() {
        return first.at("merge_base_commit").at("sha").text();
    }

    long length() {
        return first.at("total_commits").number();
    }

    /** Empty if the list may have been cut, of which GitHub gives no sign. */
    Optional<List<Json>> files() {
        return Optional.of(first.at("files"))
                .filter(files -> !files.isAbsent())
                .map(Json::list)
                .filter(files -> files.size() < MAX_FILES);
    }

    /** Oldest first, by their dates. Empty unless they are all there. */
    Optional<List<Json>> commits() {
        if (length() > MAX_COMMITS) {
            return Optional.empty();
        }
        Map<String, Json> commits = new LinkedHashMap<>();
        for (int page = 1; commits.size() < length(); page++) {
            int before = commits.size();
            Json answer = page == 1 ? first : repo.api().json(page(call, page));
            answer.at("commits")
                    .list()
                    .forEach(commit -> commits.put(commit.at("sha").text(), commit));
            if (commits.size() == before) {
                return Optional.empty();
            }
        }
        return Optional.of(List.copyOf(commits.values()));
    }

    static List<String> parents(Json commit) {
        return commit.at("parents").list().stream()
                .map(parent -> parent.at("sha").text())
                .toList();
    }

    private static Call page(Call call, int page) {
        return call.with("per_page=" + LinkedPages.PAGE_SIZE + "&page=" + page);
    }
}
