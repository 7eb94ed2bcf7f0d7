package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.FirstParents;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out how a branch got from one tip to another. */
record Landings(Repo repo, String branch) implements FirstParents.Witness {
    private static final Duration CATCHING_UP = Duration.ofSeconds(1);
    private static final int MAX_LISTED_COMMITS = 250;

    List<HostLanding> between(String from, String to) {
        if (!History.reaches(repo, to, from)) {
            return List.of(new HostLanding.Push(to, true, pusher(to)));
        }
        Optional<List<Json>> commits = Comparison.of(repo, from, to).flatMap(Comparison::commits);
        if (commits.isEmpty()) {
            // Too much to go through, and what cannot be shown to be a merge must not pass for one.
            return List.of(new HostLanding.Push(to, false, pusher(to)));
        }
        Map<String, FirstParents.Commit> gained = commits.get().stream()
                .map(json -> new FirstParents.Commit(json.at("sha").text(), Comparison.parents(json), likeness(json)))
                .collect(toMap(FirstParents.Commit::sha, commit -> commit));
        List<HostLanding> landings = FirstParents.landings(gained, to, this);
        if (landings.stream().anyMatch(landing -> landing instanceof HostLanding.Push push && push.pusher() == null)) {
            // The branch moves a moment before its pull request is marked as merged.
            Api.pause(CATCHING_UP);
            return FirstParents.landings(gained, to, this);
        }
        return landings;
    }

    @Override
    public Optional<Long> mergedAt(String sha) {
        return repo.list("/commits/" + Call.encode(sha) + "/pulls", Need.PULL_REQUESTS, Json::id).stream()
                .filter(pull -> !pull.at("merged_at").isAbsent()
                        && pull.at("merge_commit_sha").textOrEmpty().equals(sha)
                        && pull.at("base").at("ref").text().equals(branch)
                        && pull.at("base")
                                .at("repo")
                                .id()
                                .equals(repo.repository().id()))
                .map(pull -> pull.at("number").number())
                .findFirst();
    }

    @Override
    public List<String> likenesses(long number) {
        Call call = repo.get("/pulls/" + number + "/commits", Need.PULL_REQUESTS);
        return LinkedPages.upTo(repo.api(), call, null, MAX_LISTED_COMMITS).orElse(List.of()).stream()
                .map(Landings::likeness)
                .toList();
    }

    /** From the repository's recent activity, since a commit's own names are whatever its maker wrote. */
    @Override
    public @Nullable HostAccount pusher(String sha) {
        String path = "/activity?per_page=" + LinkedPages.PAGE_SIZE + "&ref=" + Call.encode("refs/heads/" + branch);
        return repo.read(path, Need.CONTENTS).list().stream()
                .filter(entry -> entry.at("after").textOrEmpty().equals(sha)
                        && !entry.at("activity_type").textOrEmpty().endsWith("_merge"))
                .findFirst()
                .flatMap(entry -> Accounts.real(entry.at("actor")))
                .orElse(null);
    }

    private static String likeness(Json commit) {
        Json author = commit.at("commit").at("author");
        return author.at("email").textOrEmpty() + " " + author.at("date").textOrEmpty();
    }
}
