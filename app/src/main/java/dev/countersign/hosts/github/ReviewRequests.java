package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostReviewers;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who is asked to review one pull request. GitHub adds to those already asked. */
record ReviewRequests(Repo repo, long number) {
    void ask(List<HostAccount> reviewers) {
        ask("reviewers", reviewers.stream().map(HostAccount::login).toList());
    }

    void askTeams(List<String> slugs) {
        ask("team_reviewers", slugs);
    }

    /** The events also keep a request that was answered or taken back. */
    HostReviewers everAsked() {
        Json now = repo.read(path(), Need.PULL_REQUESTS);
        List<Json> users = new ArrayList<>(now.at("users").list());
        List<Json> teams = new ArrayList<>(now.at("teams").list());
        for (Json event : repo.list("/issues/" + number + "/events", Need.PULL_REQUESTS, Json::id)) {
            if (Set.of("review_requested", "review_request_removed")
                    .contains(event.at("event").textOrEmpty())) {
                users.add(event.at("requested_reviewer"));
                teams.add(event.at("requested_team"));
            }
        }
        return new HostReviewers(
                users.stream()
                        .flatMap(user -> Accounts.real(user).stream())
                        .map(HostAccount::id)
                        .collect(toSet()),
                teams.stream()
                        .filter(team -> !team.at("id").isAbsent())
                        .map(Json::id)
                        .collect(toSet()));
    }

    private void ask(String field, List<String> names) {
        if (!names.isEmpty()) {
            repo.write("POST", path(), Need.PULL_REQUESTS, Map.of(field, names));
        }
    }

    private String path() {
        return "/pulls/" + number + "/requested_reviewers";
    }
}
