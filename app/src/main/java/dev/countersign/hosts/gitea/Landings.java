package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toCollection;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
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

    /**
     * A commit that the branch has gained.
     *
     * @param likeness what a rebase leaves unchanged
     */
    private record Commit(String sha, List<String> parents, String likeness) {
        static Commit read(Json json) {
            Json author = json.at("commit").at("author");
            return new Commit(
                    json.at("sha").text(),
                    json.at("parents").list().stream()
                            .map(parent -> parent.at("sha").text())
                            .toList(),
                    author.at("email").textOrEmpty() + " " + author.at("date").instant());
        }
    }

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
            return walk(repository, branch, gained, to);
        }
        return landings;
    }

    /** The commit may have been collected, in which case it is no ancestor either. */
    boolean reaches(HostRepository repository, String tip, String sha) {
        return api.find(log(repository, sha, tip).with("limit=1"))
                .map(beyond -> beyond.list().isEmpty())
                .orElse(false);
    }

    /** Down the first parents, which is the branch's own history. */
    private List<HostLanding> walk(HostRepository repository, String branch, Map<String, Commit> gained, String to) {
        List<HostLanding> landings = new ArrayList<>();
        List<String> ofLastMerge = new ArrayList<>();
        boolean inPush = false;
        for (Commit commit = gained.get(to);
                commit != null;
                commit = commit.parents().isEmpty()
                        ? null
                        : gained.get(commit.parents().get(0))) {
            Optional<Json> pull = api.find(Call.get(
                            Call.path(repository) + "/commits/" + commit.sha() + "/pull", Need.READ_REPOSITORY))
                    .filter(found -> found.at("base").at("ref").textOrEmpty().equals(branch));
            if (pull.isPresent()) {
                long number = pull.get().at("number").number();
                landings.add(new HostLanding.Merge(number));
                // A rebase or a fast-forward puts the pull request's other commits on this line too.
                boolean more = !commit.parents().isEmpty()
                        && gained.containsKey(commit.parents().get(0));
                ofLastMerge = more ? likenesses(repository, number) : new ArrayList<>();
                inPush = false;
            } else if (!ofLastMerge.remove(commit.likeness()) && !inPush) {
                landings.add(new HostLanding.Push(commit.sha(), false, pusher(repository, branch, commit.sha())));
                ofLastMerge.clear();
                inPush = true;
            }
        }
        return landings;
    }

    private Map<String, Commit> gained(HostRepository repository, String from, String to) {
        Map<String, Commit> gained = new HashMap<>();
        for (int page = 1; gained.size() < MAX_COMMITS; page++) {
            int before = gained.size();
            api.json(log(repository, to, from).with("limit=" + PAGE_SIZE + "&page=" + page)).list().stream()
                    .map(Commit::read)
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
        return Lists.tryPaged(api, call, Commit::read, Commit::sha, MAX_COMMITS).orElse(List.of()).stream()
                .map(Commit::likeness)
                .collect(toCollection(ArrayList::new));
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

    private static Call log(HostRepository repository, String reachableFrom, String notFrom) {
        return Call.get(Call.path(repository) + "/commits?" + BARE, Need.READ_REPOSITORY)
                .with("sha=" + Call.encode(reachableFrom) + "&not=" + Call.encode(notFrom));
    }
}
