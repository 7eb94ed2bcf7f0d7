package dev.countersign.hosts.github;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The submitted reviews of a pull request. */
final class Reviews {
    private static final Map<String, ReviewState> STATES = Map.of(
            "APPROVED", ReviewState.APPROVED,
            "CHANGES_REQUESTED", ReviewState.CHANGES_REQUESTED,
            "COMMENTED", ReviewState.COMMENTED,
            "DISMISSED", ReviewState.DISMISSED);

    private Reviews() {}

    /** Empty if one has a state that we do not know. Those by deleted accounts count for no one and are left out. */
    static Optional<List<HostMergeRequest.Review>> read(Repo repo, long number) {
        List<HostMergeRequest.Review> reviews = new ArrayList<>();
        for (Json review : repo.list("/pulls/" + number + "/reviews", Need.PULL_REQUESTS, Json::id)) {
            String word = review.at("state").text();
            Optional<HostAccount> reviewer = Accounts.real(review.at("user"));
            if (word.equals("PENDING") || reviewer.isEmpty()) {
                continue;
            }
            ReviewState state = STATES.get(word);
            if (state == null) {
                return Optional.empty();
            }
            String sha = review.at("commit_id").textOrEmpty();
            reviews.add(new HostMergeRequest.Review(
                    review.id(),
                    reviewer.get(),
                    state,
                    review.at("submitted_at").instant(),
                    sha.isEmpty() ? null : sha,
                    review.at("body").textOrEmpty()));
        }
        // A review gets its id when it is begun, which may be long before it is submitted.
        reviews.sort(Comparator.comparing(HostMergeRequest.Review::at)
                .thenComparingLong(review -> Long.parseLong(review.id())));
        return Optional.of(List.copyOf(reviews));
    }

    /** GitHub refuses to dismiss one twice. */
    static void dismiss(Repo repo, long number, String id, String message) {
        String path = "/pulls/" + number + "/reviews/" + Call.encode(id);
        if (!repo.read(path, Need.PULL_REQUESTS).at("state").text().equals("DISMISSED")) {
            repo.write("PUT", path + "/dismissals", Need.PULL_REQUESTS, Map.of("message", message, "event", "DISMISS"));
        }
    }
}
