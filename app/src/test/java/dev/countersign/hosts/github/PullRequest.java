package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A pull request's state. */
final class PullRequest {
    record Review(long id, Account user, String state, String sha, Instant at, String body) {}

    record Comment(Account user, String body, Instant at) {}

    record Edit(Account by, Instant at) {}

    final long id = World.nextId();
    final long number;
    final Account author;
    final String source;
    final boolean fromFork;
    final List<Review> reviews = new ArrayList<>();
    final Map<Long, Comment> comments = new TreeMap<>();
    final Set<String> requested = new LinkedHashSet<>();
    final Set<Org.Team> requestedTeams = new LinkedHashSet<>();
    final List<Map<String, Object>> events = new ArrayList<>();
    /** By the id of a comment or review. */
    final Map<Long, Edit> edits = new HashMap<>();

    String target;
    String head;
    String title = "A change";
    String mergeCommit;
    boolean closed;

    private final Repository repository;
    private final Instant createdAt;
    private Account mergedBy;
    Instant mergedAt;

    /** These three are as of the last push, and do not follow the target. */
    private String base;

    private List<FakeGit.FileDiff> files;
    private List<FakeGit.Commit> commits;

    PullRequest(
            Repository repository,
            long number,
            Account author,
            String source,
            String head,
            String target,
            boolean fromFork) {
        this.repository = repository;
        this.number = number;
        this.author = author;
        this.source = source;
        this.target = target;
        this.fromFork = fromFork;
        this.createdAt = repository.world.now();
        moveTo(head);
    }

    boolean isOpen() {
        return !closed;
    }

    List<FakeGit.FileDiff> files() {
        return files;
    }

    List<FakeGit.Commit> commits() {
        return commits;
    }

    void synchronize(String sha, Account who) {
        repository.queue.drop(this);
        moveTo(sha);
        send("synchronize", who);
    }

    void rewriteKeepingApprovals(Map<String, String> changed) {
        FakeGit git = repository.git;
        String sha = git.commitTree(
                git.read(head).parents(), Repository.email(author), git.tree(repository.commit(head, author, changed)));
        reviews.replaceAll(
                review -> new Review(review.id(), review.user(), review.state(), sha, review.at(), review.body()));
        if (fromFork) {
            synchronize(sha, author);
        } else {
            repository.move(source, sha, author, "force_push");
        }
    }

    void review(Account who, String state, String body) {
        reviews.add(new Review(World.nextId(), who, state, head, repository.world.now(), body));
        requested.remove(who.login());
        repository.send("pull_request_review", who, "action", "submitted", "pull_request", object("number", number));
    }

    void rewordLastReview(Account who, String body) {
        Review last = reviews.remove(reviews.size() - 1);
        reviews.add(new Review(last.id(), last.user(), last.state(), last.sha(), last.at(), body));
        edits.put(last.id(), new Edit(who, repository.world.now()));
        repository.send("pull_request_review", who, "action", "edited", "pull_request", object("number", number));
    }

    void dismiss(Account whose) {
        reviews.replaceAll(
                review -> review.user().equals(whose) && !review.state().equals("COMMENTED")
                        ? new Review(review.id(), whose, "DISMISSED", review.sha(), review.at(), review.body())
                        : review);
        repository.send("pull_request_review", whose, "action", "dismissed", "pull_request", object("number", number));
    }

    /** Adds the comment, or edits the one that has this id. */
    Map<String, Object> write(long commentId, Account who, String body) {
        Comment old = comments.get(commentId);
        Instant now = repository.world.now();
        comments.put(commentId, old == null ? new Comment(who, body, now) : new Comment(old.user(), body, old.at()));
        if (old != null) {
            edits.put(commentId, new Edit(who, now));
        }
        sendComment(old == null ? "created" : "edited", commentId, who);
        return comment(commentId);
    }

    void delete(long commentId, Account who) {
        sendComment("deleted", commentId, who);
        comments.remove(commentId);
    }

    Map<String, Object> comment(long commentId) {
        Comment comment = comments.get(commentId);
        Instant updated = edits.containsKey(commentId) ? edits.get(commentId).at() : comment.at();
        return object(
                "id",
                commentId,
                "user",
                repository.world.view(comment.user()),
                "body",
                comment.body(),
                "created_at",
                comment.at().toString(),
                "updated_at",
                updated.toString());
    }

    private void sendComment(String action, long commentId, Account who) {
        repository.send(
                "issue_comment",
                who,
                "action",
                action,
                "issue",
                object("number", number, "pull_request", object()),
                "comment",
                comment(commentId));
    }

    void land(String sha, Account who, String kind) {
        closed = true;
        mergedBy = who;
        mergedAt = repository.world.now();
        mergeCommit = sha;
        repository.move(target, sha, who, kind);
        send("closed", who);
    }

    void send(String action, Account who) {
        repository.send(
                "pull_request", who, "action", action, "number", number, "pull_request", object("number", number));
    }

    Map<String, Object> view() {
        World world = repository.world;
        var fork = object("id", id, "name", repository.name, "owner", world.view(author));
        return object(
                "id",
                id,
                "number",
                number,
                "state",
                closed ? "closed" : "open",
                "title",
                title,
                "user",
                world.view(author),
                "draft",
                false,
                "created_at",
                createdAt.toString(),
                "html_url",
                world.server.url() + "/" + repository.fullName() + "/pull/" + number,
                "head",
                object(
                        "ref",
                        source,
                        "sha",
                        head,
                        "user",
                        fromFork ? world.view(author) : repository.org.view(),
                        "repo",
                        fromFork ? fork : repository.view()),
                "base",
                object("ref", target, "sha", base, "repo", repository.view()),
                "merged",
                mergedBy != null,
                "merged_at",
                mergedAt == null ? null : mergedAt.toString(),
                "merged_by",
                world.view(mergedBy),
                "merge_commit_sha",
                mergeCommit,
                "commits",
                commits.size(),
                "changed_files",
                files.size());
    }

    private void moveTo(String sha) {
        head = sha;
        base = repository.branches.get(target);
        files = repository.git.diff(repository.git.mergeBase(base, head), head);
        commits = repository.gained(base, head);
    }
}
