package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import java.util.ArrayList;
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
        String path = PullRequests.path(repository, number) + "/requested_reviewers";
        List<HostException> refusals = new ArrayList<>();
        // One by one, since the host refuses a whole list for one account that is gone or may not review.
        for (HostAccount reviewer : reviewers) {
            if (decided.contains(reviewer.id())) {
                continue;
            }
            try {
                api.json(new Call("POST", path, Need.WRITE_CODE, Map.of("reviewers", List.of(reviewer.login()))));
            } catch (HostException e) {
                if (e.reason() != HostException.Reason.REFUSED) {
                    throw e;
                }
                refusals.add(new HostException(
                        e.reason(), reviewer.login() + " was not asked for a review. " + e.getMessage(), e));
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
