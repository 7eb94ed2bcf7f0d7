package dev.countersign.testing;

import static dev.countersign.db.Tables.AUDIT_EVENTS;
import static org.awaitility.Awaitility.await;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import tools.jackson.databind.JsonNode;

/** A new organization, with short ways for its owner to set things up. */
public final class Tenant {
    public static final String POLICY_PATH = ".gitlab/security-policies/policy.yml";
    private static final AtomicInteger COUNT = new AtomicInteger();
    private static final String DECISION = """
            title decision { status stale policies { nodes { name status summary } } } approvalsLeft approvalsRequired
            approvalState { truncated rules { name approvalsRequired approved eligibleApprovers { username }
              approvedBy { nodes { username } } discardedApprovals { nodes { username reason } } } }
            policyViolations { violationsCount truncated policies { name reportType status }
              newScanFinding { fingerprint name severity reportType path line } previousScanFinding { name severity }
              licenseScanning { license dependencies } anyMergeRequest { name commits } errors { error message } }""";

    private final String slug = "tenant-" + COUNT.incrementAndGet();
    private final UUID key;
    private final Api owner;

    public Tenant() {
        JsonNode created = Api.operator()
                .mutate(
                        "organizationCreate",
                        Map.of("slug", slug, "name", slug, "ownerUsername", "root"),
                        "ownerToken organization { id }");
        String id = created.at("/organization/id").asString();
        this.key = UUID.fromString(id.substring(id.lastIndexOf('/') + 1));
        TenantCleanup.add(TestServer.bean(Transactions.class), key);
        this.owner = new Api(TestServer.url(), created.get("ownerToken").asString());
    }

    /**
     * Long enough for a busy machine, unless -Dpatience=SECONDS shortens it. A test that passes does not wait for it. The pauses grow, since each look takes
     * processor time from the work that is awaited.
     */
    public static ConditionFactory soon() {
        return await().atMost(Duration.ofSeconds(Long.getLong("patience", 60)))
                .pollDelay(Duration.ZERO)
                .pollInterval((looks, previous) -> Duration.ofMillis(Math.min(25L * looks, 200)));
    }

    /** A worker that is busy with its rows can make one try fail. */
    public void delete() {
        soon().untilAsserted(() -> Api.operator().mutate("organizationDelete", Map.of("slug", slug, "force", true)));
    }

    public UUID key() {
        return key;
    }

    public String slug() {
        return slug;
    }

    public Api owner() {
        return owner;
    }

    /** Works on the organization's rows as the server does. */
    public <T> T inDatabase(Function<Tx, T> work) {
        return TestServer.bean(Transactions.class).write(Actor.system(key), work);
    }

    public Api user(String username) {
        owner.mutate("userCreate", Map.of("username", username));
        return owner.token(Map.of("username", username));
    }

    /** Accepts the provider's tokens whose audience is the organization's slug. Returns the registration's id. */
    public String register(MockProvider provider) {
        return owner.mutate(
                        "identityProviderCreate",
                        Map.of(
                                "name",
                                "mock",
                                "issuer",
                                provider.issuer(),
                                "audience",
                                slug,
                                "token",
                                provider.token("anyone", slug, TestServer.now(), Map.of())),
                        "identityProvider { id }")
                .findValue("id")
                .asString();
    }

    /** A new user with a role on a group or project. */
    public Api member(String username, String fullPath, String role) {
        Api api = user(username);
        addMember(username, fullPath, role);
        return api;
    }

    public void addMember(String username, String fullPath, String role) {
        owner.mutate("memberAdd", Map.of("fullPath", fullPath, "username", username, "role", role));
    }

    /** Returns its id and number. */
    public JsonNode group(String fullPath) {
        int slash = fullPath.lastIndexOf('/');
        Map<String, ?> input = slash < 0
                ? Map.of("path", fullPath)
                : Map.of("parentPath", fullPath.substring(0, slash), "path", fullPath.substring(slash + 1));
        return owner.mutate("groupCreate", input, "group { id number }").get("group");
    }

    /** Returns its id and number. */
    public JsonNode project(String fullPath) {
        int slash = fullPath.lastIndexOf('/');
        return owner.mutate(
                        "projectCreate",
                        Map.of("groupPath", fullPath.substring(0, slash), "path", fullPath.substring(slash + 1)),
                        "project { id number }")
                .get("project");
    }

    public String projectId(String fullPath) {
        return owner.query("{ project(fullPath: \"" + fullPath + "\") { id } }")
                .at("/project/id")
                .asString();
    }

    /** Returns its id and number. */
    public JsonNode framework(String group, String name) {
        return owner.mutate(
                        "createComplianceFramework",
                        Map.of("namespacePath", group, "params", Map.of("name", name)),
                        "framework { id number }")
                .get("framework");
    }

    public void label(String project, JsonNode... frameworks) {
        owner.mutate(
                "projectUpdateComplianceFrameworks",
                Map.of(
                        "projectId",
                        projectId(project),
                        "complianceFrameworkIds",
                        Stream.of(frameworks)
                                .map(each -> each.get("id").asString())
                                .toList()));
    }

    /** Returns the rule's id. */
    public String protect(String project, String branch) {
        return owner.mutate("branchRuleCreate", Map.of("projectPath", project, "name", branch), "branchRule { id }")
                .at("/branchRule/id")
                .asString();
    }

    public void writePolicy(String project, String content) {
        owner.mutate("policyFileUpdate", Map.of("projectPath", project, "path", POLICY_PATH, "content", content));
    }

    public void link(String fullPath, String policyProject) {
        owner.mutate(
                "securityPolicyProjectAssign",
                Map.of("fullPath", fullPath, "securityPolicyProjectId", projectId(policyProject)));
    }

    /** The input of {@code mergeRequestUpsert} for one commit by {@code author} on top of "base", into main. */
    public static Map<String, Object> mergeRequest(String project, int iid, String author, String head) {
        return new HashMap<>(Map.of(
                "projectPath",
                project,
                "iid",
                String.valueOf(iid),
                "title",
                "A change",
                "author",
                author,
                "sourceBranch",
                "topic",
                "targetBranch",
                "main",
                "headSha",
                head,
                "baseSha",
                "base",
                "commits",
                List.of(Map.of("sha", head, "parents", List.of("base"), "author", author, "committer", author))));
    }

    public void report(String project, int iid, String author, String head) {
        owner.mutate("mergeRequestUpsert", mergeRequest(project, iid, author, head));
    }

    public JsonNode read(String project, long iid, String selection) {
        return owner.query("{ project(fullPath: \"%s\") { mergeRequest(iid: \"%d\") { %s } } }"
                        .formatted(project, iid, selection))
                .at("/project/mergeRequest");
    }

    /** The merge request with all that is said about it, once the workers have brought its decision up to date. */
    public JsonNode decided(String project, long iid) {
        return soon().until(
                        () -> read(project, iid, DECISION),
                        found -> !found.at("/decision/stale").asBoolean(true));
    }

    public String status(String project, long iid) {
        return decided(project, iid).at("/decision/status").asString();
    }

    public JsonNode mergeCheck(String project, long iid, String sha) {
        return read(project, iid, "mergeCheck(sha: \"" + sha + "\") { allowed reasons reasonDetails { code } }")
                .get("mergeCheck");
    }

    /** The audit trail's actions, oldest first. */
    public List<String> audit() {
        return inDatabase(
                tx -> tx.sql().selectFrom(AUDIT_EVENTS).orderBy(AUDIT_EVENTS.ID).fetch(AUDIT_EVENTS.ACTION));
    }

    /** The same without the refusals. */
    public List<String> changes() {
        return audit().stream().filter(action -> !action.endsWith(".refuse")).toList();
    }
}
