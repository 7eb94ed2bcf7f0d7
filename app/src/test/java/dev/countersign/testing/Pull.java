package dev.countersign.testing;

import static org.awaitility.Awaitility.await;

import dev.countersign.testing.Gitea.User;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** A pull request on the shared {@link Gitea}. */
public record Pull(Repo repo, long number) {
    public record Comment(String id, String author, String body) {}

    /** For {@link Gitea#call}. */
    public String path() {
        return repo.path() + "/pulls/" + number;
    }

    public String head() {
        return repo.get("/pulls/" + number).at("/head/sha").asString();
    }

    /** Returns the review's id. */
    public long approve(User user) {
        return review(user, "APPROVED");
    }

    /** The event is {@code APPROVED}, {@code REQUEST_CHANGES}, {@code COMMENT} or {@code PENDING} */
    public long review(User user, String event) {
        var review = Map.of("event", event, "body", "Reviewed", "commit_id", head());
        return repo.gitea()
                .ok(user, "POST", path() + "/reviews", review)
                .path("id")
                .asLong();
    }

    /** Gitea sends no webhook for this. */
    public void dismiss(long review) {
        repo.gitea()
                .ok(
                        repo.gitea().admin(),
                        "POST",
                        path() + "/reviews/" + review + "/dismissals",
                        Map.of("message", "Dismissed"));
    }

    public void retarget(User user, String target) {
        repo.gitea().ok(user, "PATCH", path(), Map.of("base", target));
    }

    public void close(User user) {
        repo.gitea().ok(user, "PATCH", path(), Map.of("state", "closed"));
    }

    /** 200 when merged, 405 when blocked. Waits out Gitea's conflict check, which also answers 405. */
    public int merge(User user) {
        return merge(user, "merge");
    }

    /** The style is {@code merge}, {@code squash} or {@code rebase}. */
    public int merge(User user, String style) {
        return merge(user, style, false);
    }

    /** As an administrator who overrides the checks. */
    public int forceMerge(User user) {
        return merge(user, "merge", true);
    }

    private int merge(User user, String style, boolean force) {
        return await("Gitea's conflict check")
                .atMost(Duration.ofSeconds(60))
                .pollDelay(Duration.ZERO)
                .until(
                        () -> repo.gitea()
                                .call(user, "POST", path() + "/merge", Map.of("Do", style, "force_merge", force)),
                        response -> !response.body().toString().contains("try again later"))
                .status();
    }

    /** Returns its id. */
    public String comment(User user, String body) {
        return repo.gitea()
                .ok(user, "POST", repo.path() + "/issues/" + number + "/comments", Map.of("body", body))
                .path("id")
                .asString();
    }

    /** Any writer may. Waits for the next second first, since Gitea's API shows no edit within the second of the last. */
    public void editComment(User user, String id, String body) {
        long second = Instant.now().getEpochSecond();
        await().until(() -> Instant.now().getEpochSecond() > second);
        repo.gitea().ok(user, "PATCH", repo.path() + "/issues/comments/" + id, Map.of("body", body));
    }

    public void deleteComment(User user, String id) {
        repo.gitea().ok(user, "DELETE", repo.path() + "/issues/comments/" + id, null);
    }

    public List<Comment> comments() {
        return repo.get("/issues/" + number + "/comments")
                .valueStream()
                .map(comment -> new Comment(
                        comment.path("id").asString(),
                        comment.at("/user/login").asString(),
                        comment.path("body").asString()))
                .toList();
    }
}
