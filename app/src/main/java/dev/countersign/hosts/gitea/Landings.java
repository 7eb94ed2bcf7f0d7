package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.FirstParents;
import dev.countersign.hosts.rest.FirstParents.Commit;
import dev.countersign.hosts.rest.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out how a branch got from one tip to another. No webhook or list says so, but each merge's last commit names its pull request. */
final class Landings {
    private static final int PAGE_SIZE = 50;
    private static final int MAX_COMMITS = 1_000;
    private static final String BARE = "stat=false&files=false&verification=false";

    private final Api api;

    Landings(Api api) {
        this.api = api;
    }

    List<HostLanding> between(HostRepository repository, String branch, String from, String to) {
        if (!reaches(repository, to, from)) {
            return List.of(new HostLanding.Push(to, true, pusher(repository, branch, to)));
        }
        Map<String, Commit> gained = gained(repository, from, to);
        List<HostLanding> landings = walk(repository, branch, gained, to);
        if (landings.stream().anyMatch(HostLanding.Push.class::isInstance)) {
            // Gitea moves the branch a moment before it marks the pull request as merged.
            Api.pause(PullRequests.PAUSE.multipliedBy(2));
            landings = walk(repository, branch, gained, to);
        }
        return gained.size() < MAX_COMMITS ? landings : FirstParents.withTheUnseen(landings, gained, from, to);
    }

    /** The commit may have been collected, in which case it is no ancestor either. */
    boolean reaches(HostRepository repository, String tip, String sha) {
        return api.find(log(repository, sha, tip).with("limit=1"))
                .map(beyond -> beyond.list().isEmpty())
                .orElse(false);
    }

    private List<HostLanding> walk(HostRepository repository, String branch, Map<String, Commit> gained, String to) {
        return FirstParents.landings(gained, to, new FirstParents.Witness() {
            @Override
            public Optional<Long> mergedAt(String sha) {
                return api.find(Call.get(Call.path(repository) + "/commits/" + sha + "/pull", Need.READ_REPOSITORY))
                        .filter(pull -> pull.at("base").at("ref").textOrEmpty().equals(branch))
                        .map(pull -> pull.at("number").number());
            }

            @Override
            public List<String> likenesses(long number) {
                return Landings.this.likenesses(repository, number);
            }

            @Override
            public @Nullable HostAccount pusher(String sha) {
                return Landings.this.pusher(repository, branch, sha);
            }
        });
    }

    private Map<String, Commit> gained(HostRepository repository, String from, String to) {
        Map<String, Commit> gained = new HashMap<>();
        for (int page = 1; gained.size() < MAX_COMMITS; page++) {
            int before = gained.size();
            api.json(log(repository, to, from).with("limit=" + PAGE_SIZE + "&page=" + page)).list().stream()
                    .map(Landings::commit)
                    .forEach(commit -> gained.put(commit.sha(), commit));
            boolean whole = gained.values().stream()
                    .flatMap(commit -> commit.parents().stream())
                    .allMatch(parent -> parent.equals(from) || gained.containsKey(parent));
            if (gained.size() == before || whole) {
                break;
            }
        }
        return gained;
    }

    private List<String> likenesses(HostRepository repository, long number) {
        Call call = Call.get(PullRequests.path(repository, number) + "/commits?" + BARE, Need.READ_REPOSITORY);
        return Lists.tryPaged(api, call, Landings::commit, Commit::sha, MAX_COMMITS).orElse(List.of()).stream()
                .map(Commit::likeness)
                .toList();
    }

    /** From the repository's recent activity, since a commit's own names are whatever its maker wrote. */
    private @Nullable HostAccount pusher(HostRepository repository, String branch, String sha) {
        return api
                .find(Call.get(Call.path(repository) + "/activities/feeds?limit=" + PAGE_SIZE, Need.READ_REPOSITORY))
                .stream()
                .flatMap(feed -> feed.list().stream())
                .filter(entry -> entry.at("op_type").textOrEmpty().equals("commit_repo")
                        && entry.at("ref_name").textOrEmpty().equals("refs/heads/" + branch)
                        && entry.at("content").textOrEmpty().contains("\"HeadCommit\":{\"Sha1\":\"" + sha + "\""))
                .findFirst()
                .flatMap(entry -> Accounts.real(entry.at("act_user")))
                .orElse(null);
    }

    private static Commit commit(Json json) {
        Json author = json.at("commit").at("author");
        return new Commit(
                json.at("sha").text(),
                json.at("parents").list().stream()
                        .map(parent -> parent.at("sha").text())
                        .toList(),
                author.at("email").textOrEmpty() + " " + author.at("date").instant());
    }

    private static Call log(HostRepository repository, String reachableFrom, String notFrom) {
        return Call.get(Call.path(repository) + "/commits?" + BARE, Need.READ_REPOSITORY)
                .with("sha=" + Call.encode(reachableFrom) + "&not=" + Call.encode(notFrom));
    }
}
