package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.FirstParents;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out how a branch got from one tip to another. */
final class Landings {
    private static final int MAX_COMMITS = 1_000;

    private final Api api;
    private final History history;
    private final MergeRequestLists lists;

    Landings(Api api, History history, MergeRequestLists lists) {
        this.api = api;
        this.history = history;
        this.lists = lists;
    }

    List<HostLanding> between(HostRepository repository, String branch, String from, String to) {
        var witness = new BranchWitness(repository, branch);
        if (!history.reaches(repository, to, from)) {
            return List.of(new HostLanding.Push(to, true, witness.pusher(to)));
        }
        Map<String, FirstParents.Commit> gained = new HashMap<>();
        for (Json commit : history.newest(History.range(repository, from, to), MAX_COMMITS)) {
            String sha = commit.at("id").text();
            gained.put(sha, new FirstParents.Commit(sha, History.parents(commit), likeness(commit)));
        }
        if (!from.equals(to) && !gained.containsKey(to)) {
            throw HostException.unavailable("GitLab did not list the commits that " + branch + " has gained.");
        }
        // GitLab moves the branch before it marks the merge request as merged, and until then it looks like a push.
        for (int attempt = 0; attempt < Patience.ATTEMPTS; attempt++) {
            Patience.before(attempt);
            boolean merging = !lists.beingMerged(repository, branch).isEmpty();
            List<HostLanding> landings = FirstParents.landings(gained, to, witness);
            if (!merging || landings.stream().noneMatch(HostLanding.Push.class::isInstance)) {
                return gained.size() < MAX_COMMITS ? landings : FirstParents.withTheUnseen(landings, gained, from, to);
            }
        }
        throw HostException.unavailable(
                "GitLab is still merging into " + branch + ", so a merge cannot be told from a push yet.");
    }

    private static String likeness(Json commit) {
        return commit.at("author_email").textOrEmpty() + " "
                + commit.at("authored_date").instant();
    }

    /** The commit that the merge left at the tip: by a merge commit, a squash or a fast-forward. */
    private static String lastCommit(Json request) {
        return Stream.of("merge_commit_sha", "squash_commit_sha", "sha")
                .map(field -> request.at(field).textOrEmpty())
                .filter(sha -> !sha.isEmpty())
                .findFirst()
                .orElse("");
    }

    private final class BranchWitness implements FirstParents.Witness {
        private final HostRepository repository;
        private final String branch;

        BranchWitness(HostRepository repository, String branch) {
            this.repository = repository;
            this.branch = branch;
        }

        @Override
        public Optional<Long> mergedAt(String sha) {
            Call call = Call.get(History.commitPath(repository.id(), sha) + "/merge_requests", Need.READ);
            return LinkedPages.whole(api, call, null, Json::id).stream()
                    .filter(request -> request.at("state").text().equals("merged")
                            && request.at("target_branch").text().equals(branch)
                            && Fields.id(request.at("target_project_id")).equals(Optional.of(repository.id()))
                            && lastCommit(request).equals(sha))
                    .map(request -> request.at("iid").number())
                    .findFirst();
        }

        @Override
        public List<String> likenesses(long number) {
            Call call = Call.get(MergeRequests.path(repository, number) + "/commits", Need.READ);
            return history.newest(call, MAX_COMMITS).stream()
                    .map(Landings::likeness)
                    .toList();
        }

        /** From the project's recent activity, since a commit's own names are whatever its maker wrote. */
        @Override
        public @Nullable HostAccount pusher(String sha) {
            return api
                    .json(Call.get(Projects.path(repository) + "/events?action=pushed&per_page=100", Need.READ))
                    .list()
                    .stream()
                    .filter(event ->
                            event.at("push_data").at("ref").textOrEmpty().equals(branch)
                                    && event.at("push_data")
                                            .at("commit_to")
                                            .textOrEmpty()
                                            .equals(sha))
                    .findFirst()
                    .flatMap(event -> Fields.present(event.at("author")))
                    .map(Accounts::read)
                    .orElse(null);
        }
    }
}
