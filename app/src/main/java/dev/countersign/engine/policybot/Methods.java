package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The ways in which people can say one thing, such as that they approve. */
record Methods(
        List<String> comments,
        Patterns commentPatterns,
        boolean review,
        Patterns reviewPatterns,
        Patterns bodyPatterns) {
    static final Methods NONE = new Methods(List.of(), Patterns.NONE, false, Patterns.NONE, Patterns.NONE);
    static final Methods THUMBS_UP = reviewOr(":+1:", "👍");
    static final Methods THUMBS_DOWN = reviewOr(":-1:", "👎");

    private static final Comparator<Act> BY_USER = (one, other) -> one.user().compareTo(other.user());

    /** Each key that is absent is inherited by itself. */
    static Methods read(Block block, Methods inherited) {
        if (block.keys().isEmpty()) {
            return inherited;
        }
        return new Methods(
                block.has("comments") ? block.texts("comments") : inherited.comments,
                patterns(block, "comment_patterns", inherited.commentPatterns),
                block.flag("github_review", inherited.review),
                patterns(block, "github_review_comment_patterns", inherited.reviewPatterns),
                patterns(block, "body_patterns", inherited.bodyPatterns));
    }

    /** Each user's latest act, sorted by user. On a tie a comment wins, then the description. */
    List<Act> latestActs(PullRequest request, Change.ReviewState state) {
        List<Act> latest = new ArrayList<>();
        if (!comments.isEmpty() || !commentPatterns.isEmpty()) {
            List<Change.Comment> remarks = request.comments();
            for (int i = 0; i < remarks.size(); i++) {
                Change.Comment comment = remarks.get(i);
                if (isSaidIn(comment, state)) {
                    keep(Act.of(comment), state, latest);
                }
            }
            List<Change.Review> reviews = request.reviews();
            for (int i = 0; i < reviews.size(); i++) {
                Change.Review each = reviews.get(i);
                if (each.state() == Change.ReviewState.COMMENTED && isSaidIn(each.body())) {
                    keep(Act.of(each), state, latest);
                }
            }
        }
        if (!bodyPatterns.isEmpty() && bodyPatterns.match(request.body().body())) {
            keep(Act.of(request.body()), state, latest);
        }
        if (review || !reviewPatterns.isEmpty()) {
            List<Change.Review> reviews = request.reviews();
            for (int i = 0; i < reviews.size(); i++) {
                Change.Review each = reviews.get(i);
                if (each.state() == state && (reviewPatterns.isEmpty() || reviewPatterns.match(each.body()))) {
                    keep(Act.of(each), state, latest);
                }
            }
        }
        return latest;
    }

    /** Such as "a review, or a comment with "LGTM"". */
    String describe() {
        List<String> ways = new ArrayList<>();
        if (!reviewPatterns.isEmpty()) {
            ways.add("a review that matches " + reviewPatterns.describe());
        } else if (review) {
            ways.add("a review");
        }
        if (!comments.isEmpty()) {
            ways.add("a comment with " + Phrases.anyQuoted(comments));
        }
        if (!commentPatterns.isEmpty()) {
            ways.add("a comment that matches " + commentPatterns.describe());
        }
        if (!bodyPatterns.isEmpty()) {
            ways.add("a description that matches " + bodyPatterns.describe());
        }
        return ways.isEmpty() ? "a method, of which the policy allows none" : String.join(" or ", ways);
    }

    /** Whether a plain review does it, which is what people try first. */
    boolean takesAnyReview() {
        return review && reviewPatterns.isEmpty();
    }

    /** Nobody can put a disapproval in another's mouth, or take one out. An approval is kept only to be shown as void. */
    private boolean isSaidIn(Change.Comment comment, Change.ReviewState state) {
        List<String> writersTexts = comment.writersTexts();
        if (writersTexts == null) {
            return isSaidIn(comment.body());
        }
        return writersTexts.stream().anyMatch(this::isSaidIn)
                || (state == Change.ReviewState.APPROVED && isSaidIn(comment.body()));
    }

    private boolean isSaidIn(String text) {
        for (int i = 0; i < comments.size(); i++) {
            if (text.contains(comments.get(i))) {
                return true;
            }
        }
        return commentPatterns.match(text);
    }

    private static void keep(Act act, Change.ReviewState state, List<Act> latest) {
        int at = latest.isEmpty() ? -1 : Collections.binarySearch(latest, act, BY_USER);
        if (at < 0) {
            latest.add(-at - 1, act);
            return;
        }
        Act kept = latest.get(at);
        // Or editing someone's comment would be a way to hide their review.
        boolean byTrust = state == Change.ReviewState.APPROVED && kept.tampered() != act.tampered();
        if (byTrust ? kept.tampered() : act.at().isAfter(kept.at())) {
            latest.set(at, act);
        }
    }

    private static Patterns patterns(Block block, String key, Patterns inherited) {
        return block.has(key) ? block.patterns(key) : inherited;
    }

    private static Methods reviewOr(String... comments) {
        return new Methods(List.of(comments), Patterns.NONE, true, Patterns.NONE, Patterns.NONE);
    }
}
