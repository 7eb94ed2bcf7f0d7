package dev.countersign.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.countersign.testing.Gitea.User;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import tools.jackson.databind.JsonNode;

/** A repository on the shared {@link Gitea}. */
public record Repo(Gitea gitea, String id, String owner, String name) {
    public record Status(String state, String description, String creator, String link) {}

    public String fullName() {
        return owner + "/" + name;
    }

    /** For {@link Gitea#call}. */
    public String path() {
        return "/repos/" + fullName();
    }

    /** Adds or replaces a file, and returns the commit. A branch that is missing starts from main. */
    public String commit(User user, String branch, String file, String content) {
        return commit(user, branch, Map.of(file, content));
    }

    public String commit(User user, String branch, Map<String, String> files) {
        Map<String, Object> change = new HashMap<>();
        boolean exists = gitea.call(user, "GET", path() + "/branches/" + encode(branch), null)
                        .status()
                == 200;
        change.putAll(exists ? Map.of("branch", branch) : Map.of("branch", "main", "new_branch", branch));
        change.put(
                "files",
                files.entrySet().stream()
                        .map(file -> Map.of(
                                "operation", "upload",
                                "path", file.getKey(),
                                "content",
                                        Base64.getEncoder()
                                                .encodeToString(file.getValue().getBytes(UTF_8))))
                        .toList());
        return gitea.ok(user, "POST", path() + "/contents", change)
                .at("/commit/sha")
                .asString();
    }

    /** A new branch at the tip of main. */
    public void branch(User user, String branch) {
        gitea.ok(user, "POST", path() + "/branches", Map.of("new_branch_name", branch, "old_ref_name", "main"));
    }

    /** An annotated one. */
    public void tag(User user, String name, String sha) {
        gitea.ok(user, "POST", path() + "/tags", Map.of("tag_name", name, "target", sha, "message", "Tagged"));
    }

    public String head(String branch) {
        return get("/branches/" + encode(branch)).at("/commit/id").asString();
    }

    /** The source is a branch, or {@code owner:branch} of a fork */
    public Pull open(User author, String source, String target) {
        var pull = Map.of("head", source, "base", target, "title", "Merge " + source);
        return new Pull(
                this,
                gitea.ok(author, "POST", path() + "/pulls", pull).path("number").asLong());
    }

    public Repo fork(User user) {
        return new Repo(
                gitea,
                gitea.ok(user, "POST", path() + "/forks", Map.of()).path("id").asString(),
                user.login(),
                name);
    }

    /** A working copy, for what the API cannot commit. */
    public Clone cloneAs(User user) {
        return new Clone(this, user);
    }

    public void postStatus(User user, String sha, String context, String state) {
        gitea.ok(user, "POST", path() + "/statuses/" + sha, Map.of("context", context, "state", state));
    }

    /** The newest status of each context. */
    public Map<String, Status> statuses(String sha) {
        Map<String, Status> newest = new TreeMap<>();
        get("/statuses/" + sha)
                .valueStream()
                .sorted(Comparator.comparingLong(status -> status.path("id").asLong()))
                .forEach(status -> newest.put(
                        status.path("context").asString(),
                        new Status(
                                status.path("status").asString(),
                                status.path("description").asString(),
                                status.at("/creator/login").asString(""),
                                status.path("target_url").asString(""))));
        return newest;
    }

    /** Gitea's own JSON for each rule, by name. */
    public Map<String, JsonNode> protections() {
        return get("/branch_protections")
                .valueStream()
                .collect(toMap(rule -> rule.path("rule_name").asString(), rule -> rule));
    }

    /** Creates a rule, with settings as Gitea's API names them. */
    public void protect(String rule, Map<String, ?> settings) {
        Map<String, Object> body = new HashMap<>(settings);
        body.put("rule_name", rule);
        gitea.ok(gitea.admin(), "POST", path() + "/branch_protections", body);
    }

    JsonNode get(String below) {
        return gitea.ok(gitea.admin(), "GET", path() + below, null);
    }

    private static String encode(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }
}
