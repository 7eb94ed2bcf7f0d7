package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A repository's state, and what follows when one of its branches moves. */
final class Repository {
    record Status(long id, String sha, String context, String state, String description, Account creator) {}

    /** @param conclusion null while it runs */
    record CheckRun(long id, String sha, String name, long appId, long suiteId, String conclusion) {}

    static final String COMMIT_NODE = "C_";

    final long id = World.nextId();
    final World world;
    final FakeGit git = new FakeGit();
    final Rules rules = new Rules(this);
    final Queue queue = new Queue(this);
    final Set<Account> writers = new LinkedHashSet<>();
    final Map<String, String> branches = new TreeMap<>();
    /** The commit of each, all of them annotated. */
    final Map<String, String> tags = new TreeMap<>();

    /** Who has triage or maintain. */
    final Map<Account, String> roles = new HashMap<>();

    final Map<Long, PullRequest> pulls = new TreeMap<>();
    final Map<String, Object> properties = new TreeMap<>();
    final Map<String, Map<String, Object>> verifications = new HashMap<>();
    final Map<String, String> renamedBranches = new HashMap<>();
    final Set<String> formerNames = new HashSet<>();
    final List<CheckRun> checkRuns = new ArrayList<>();
    final List<WorkflowRun> runs = new ArrayList<>();

    /** Newest first, as the activity is. */
    final List<Status> statuses = new ArrayList<>();

    final List<Map<String, Object>> activity = new ArrayList<>();
    Org org;
    String name;
    String defaultBranch = "main";

    Repository(World world, Org org, String name) {
        this.world = world;
        this.org = org;
        this.name = name;
        branches.put("main", commit(null, org.owner, Map.of("README.md", name + "\n")));
    }

    static String email(Account who) {
        return who.id() + "@users.example";
    }

    String fullName() {
        return org.name + "/" + name;
    }

    boolean mayWrite(Account who) {
        return writers.contains(who) || who.equals(org.owner) || who.equals(world.bot);
    }

    String commit(String parent, Account who, Map<String, String> files) {
        return git.commit(parent == null ? List.of() : List.of(parent), email(who), files);
    }

    /** @param kind as the activity names it */
    void move(String branch, String sha, Account who, String kind) {
        String before = requireNonNullElse(branches.put(branch, sha), "0".repeat(40));
        String ref = "refs/heads/" + branch;
        activity.add(
                0,
                object(
                        "id",
                        World.nextId(),
                        "ref",
                        ref,
                        "before",
                        before,
                        "after",
                        sha,
                        "activity_type",
                        kind,
                        "actor",
                        world.view(who)));
        send("push", who, "ref", ref, "before", before, "after", sha);
        pulls.values().stream()
                .filter(pull -> pull.isOpen() && !pull.fromFork && pull.source.equals(branch))
                .forEach(pull -> pull.synchronize(sha, who));
    }

    PullRequest open(Account who, String source, String head, String target, boolean fromFork) {
        PullRequest pull = new PullRequest(this, pulls.size() + 1, who, source, head, target, fromFork);
        pulls.put(pull.number, pull);
        pull.send("opened", who);
        return pull;
    }

    Status postStatus(Account who, String sha, String context, String state, String description) {
        Status status = new Status(World.nextId(), sha, context, state, description, who);
        statuses.add(0, status);
        send("status", who, "sha", sha, "context", context, "state", state);
        return status;
    }

    Stream<Status> statuses(String sha) {
        return statuses.stream().filter(status -> status.sha().equals(sha));
    }

    void send(String event, Account who, Object... fields) {
        Map<String, Object> body = object(fields);
        body.put("repository", view());
        world.hook.send(org, event, who, body);
    }

    Map<String, Object> view() {
        return object(
                "id",
                id,
                "name",
                name,
                "full_name",
                fullName(),
                "owner",
                org.view(),
                "private",
                true,
                "archived",
                false,
                "default_branch",
                defaultBranch);
    }

    Map<String, Object> view(FakeGit.Commit commit) {
        Object author = world.view(world.users.values().stream()
                .filter(user -> email(user).equals(commit.authorEmail()) && !world.deleted.contains(user))
                .findFirst()
                .orElse(null));
        var written = object(
                "email", commit.authorEmail(), "date", commit.authoredAt().toString());
        var verification = verifications.getOrDefault(commit.sha(), object("verified", false, "reason", "unsigned"));
        return object(
                "sha",
                commit.sha(),
                "node_id",
                COMMIT_NODE + commit.sha(),
                "parents",
                commit.parents().stream().map(parent -> object("sha", parent)).toList(),
                "author",
                author,
                "committer",
                author,
                "commit",
                object("author", written, "committer", written, "verification", verification));
    }

    Map<String, Object> view(FakeGit.FileDiff file, String head) {
        String path = requireNonNullElse(file.newPath(), file.oldPath());
        String status = file.oldPath() == null
                ? "added"
                : file.newPath() == null ? "removed" : path.equals(file.oldPath()) ? "modified" : "renamed";
        var view = object(
                "filename",
                path,
                "status",
                status,
                "additions",
                file.additions(),
                "deletions",
                file.deletions(),
                "contents_url",
                "/contents/" + path + "?ref=" + head);
        if (status.equals("renamed")) {
            view.put("previous_filename", file.oldPath());
        }
        return view;
    }

    /** Oldest first. */
    List<FakeGit.Commit> gained(String base, String head) {
        List<FakeGit.Commit> commits = git.log(head, base);
        Collections.reverse(commits);
        return commits;
    }
}
