package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostReviewers;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Asks for reviews. The host adds to those already asked, and asks nobody twice. */
final class ReviewRequests {
    private static final Set<ReviewState> VERDICTS = Set.of(ReviewState.APPROVED, ReviewState.CHANGES_REQUESTED);

    private final Api api;
    private final Reviews reviews;

    ReviewRequests(Api api) {
        this.api = api;
        this.reviews = new Reviews(api);
    }

    /**
     * Leaves out those whose verdict stands. Asking them again would clear its flag "official", so that an approval
     * would stop counting for the host's own rule, and a rejection would stop blocking.
     */
    void ask(HostRepository repository, long number, List<HostAccount> reviewers) {
        if (reviewers.isEmpty()) {
            return;
        }
        Set<String> decided = decided(repository, number);
        askEach(
                repository,
                number,
                "reviewers",
                reviewers.stream()
                        .filter(reviewer -> !decided.contains(reviewer.id()))
                        .map(HostAccount::login)
                        .toList());
    }

    void askTeams(HostRepository repository, long number, List<String> names) {
        askEach(repository, number, "team_reviewers", names);
    }

    /** The timeline keeps a request that was answered or taken back. Asked for without a page, it comes whole. */
    HostReviewers everAsked(HostRepository repository, long number) {
        Set<String> accounts = new HashSet<>();
        Set<String> teams = new HashSet<>();
        for (Json entry :
                Lists.unpaged(api, Call.get(Call.path(repository) + "/issues/" + number + "/timeline", Need.COMMENT))) {
            if (entry.at("type").textOrEmpty().equals("review_request")) {
                Accounts.real(entry.at("assignee")).ifPresent(account -> accounts.add(account.id()));
                if (!entry.at("assignee_team").isAbsent()) {
                    teams.add(entry.at("assignee_team").id());
                }
            }
        }
        return new HostReviewers(Set.copyOf(accounts), Set.copyOf(teams));
    }

    /** One by one, since the host refuses a whole list for one that is gone or may not review. */
    private void askEach(HostRepository repository, long number, String field, List<String> names) {
        String path = PullRequests.path(repository, number) + "/requested_reviewers";
        List<HostException> refusals = new ArrayList<>();
        for (String name : names) {
            try {
                api.json(new Call("POST", path, Need.WRITE_CODE, Map.of(field, List.of(name))));
            } catch (HostException e) {
                e.rethrowUnlessRefused();
                refusals.add(new HostException(e.reason(), name + " was not asked for a review. " + e.getMessage(), e));
            }
        }
        if (!refusals.isEmpty()) {
            throw refusals.get(0);
        }
    }

    private Set<String> decided(HostRepository repository, long number) {
        return reviews
                .read(repository, number)
                .orElseThrow(() -> Lists.notWhole(api, Reviews.list(repository, number)))
                .stream()
                .filter(review -> VERDICTS.contains(review.state()))
                .map(review -> review.reviewer().id())
                .collect(toSet());
    }
}
