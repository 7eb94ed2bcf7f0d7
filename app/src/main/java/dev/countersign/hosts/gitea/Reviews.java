package dev.countersign.hosts.gitea;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest.Review;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The submitted reviews of a pull request. */
final class Reviews {
    private static final Set<String> UNSUBMITTED = Set.of("PENDING", "REQUEST_REVIEW");
    private static final Map<String, ReviewState> STATES = Map.of(
            "APPROVED", ReviewState.APPROVED,
            "REQUEST_CHANGES", ReviewState.CHANGES_REQUESTED,
            "COMMENT", ReviewState.COMMENTED);
    private static final int MAX_DRAFTS = 50;

    private final Api api;

    Reviews(Api api) {
        this.api = api;
    }

    static Call list(HostRepository repository, long number) {
        return Call.get(PullRequests.path(repository, number) + "/reviews", Need.READ_REPOSITORY);
    }

    /** Empty when the list cannot be shown to be whole. Reviews by deleted accounts count for no one and are left out. */
    Optional<List<Review>> read(HostRepository repository, long number) {
        Call call = list(repository, number);
        Lists.Listing listing = Lists.listing(api, call);
        if (!isWhole(call, listing)) {
            return Optional.empty();
        }
        List<Review> reviews = new ArrayList<>();
        for (Json review : listing.items()) {
            String word = review.at("state").textOrEmpty();
            Optional<HostAccount> reviewer = Accounts.real(review.at("user"));
            if (UNSUBMITTED.contains(word) || reviewer.isEmpty()) {
                continue;
            }
            ReviewState state = STATES.get(word);
            if (state == null) {
                return Optional.empty();
            }
            String sha = review.at("commit_id").textOrEmpty();
            reviews.add(new Review(
                    review.id(),
                    reviewer.get(),
                    // A dismissed comment never was a verdict, so it must not read as a withdrawn one.
                    review.at("dismissed").flag() && state != ReviewState.COMMENTED ? ReviewState.DISMISSED : state,
                    submittedAt(review),
                    sha.isEmpty() ? null : sha,
                    review.at("body").textOrEmpty()));
        }
        reviews.sort(Comparator.comparing(Review::at).thenComparingLong(review -> Long.parseLong(review.id())));
        return Optional.of(List.copyOf(reviews));
    }

    /** "submitted_at" is when its draft was begun. Submitting is the last change of one that has not been dismissed. */
    private static Instant submittedAt(Json review) {
        return review.at(
                        review.at("dismissed").flag() || review.at("updated_at").isAbsent()
                                ? "submitted_at"
                                : "updated_at")
                .instant();
    }

    /** Gitea takes a second dismissal too, and notes each on the pull request's page. */
    void dismiss(HostRepository repository, long number, String id, String message) {
        String path = list(repository, number).path() + "/" + Call.encode(id);
        if (!api.json(Call.get(path, Need.READ_REPOSITORY)).at("dismissed").flag()) {
            api.json(new Call("POST", path + "/dismissals", Need.ADMINISTER_REPOSITORY, Map.of("message", message)));
        }
    }

    /** The count includes other people's drafts, which the list hides. Then it is whole if it has the last visible row. */
    private boolean isWhole(Call call, Lists.Listing listing) {
        long missing = listing.total() - listing.items().size();
        if (listing.total() < 0 || missing > MAX_DRAFTS) {
            return false;
        }
        for (long row = listing.total(); row > listing.items().size(); row--) {
            List<Json> visible =
                    Lists.listing(api, call.with("limit=1&page=" + row)).items();
            if (!visible.isEmpty()) {
                return listing.items().stream()
                        .anyMatch(review -> review.id().equals(visible.get(0).id()));
            }
        }
        return true;
    }
}
