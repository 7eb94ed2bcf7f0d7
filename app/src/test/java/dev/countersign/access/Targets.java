package dev.countersign.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostConnection;
import dev.countersign.hosts.HostAccount;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Frames;
import dev.countersign.platform.Ids;
import dev.countersign.testing.Api;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Fresh things in one organization for a call to be aimed at, each made when it is first asked for. They are all below
 * the group acme, where the callers hold their roles, and none is a caller's own.
 */
final class Targets {
    private static final AtomicInteger COUNT = new AtomicInteger();

    private final String name = "t" + COUNT.incrementAndGet();
    private final Map<String, String> made = new HashMap<>();
    private final Tenant tenant;
    private final Api owner;
    private final StubServer host;
    private boolean namedSomething;

    Targets(Tenant tenant, StubServer host) {
        this.tenant = tenant;
        this.owner = tenant.owner();
        this.host = host;
    }

    /** Whether some value that was asked for stands for a thing of this organization. */
    boolean namedSomething() {
        return namedSomething;
    }

    /** The value for an argument of this name, in this operation. Null leaves an optional one out. */
    Object valueOf(String operation, String argument) {
        String lower = operation.toLowerCase(Locale.ROOT);
        return switch (argument) {
            case "fullPath" ->
                operation.equals("accessTokenCreate")
                        ? null
                        : operation.matches("group(Update|Transfer|Delete)?") ? group() : place(operation);
            case "stack" -> stack();
            case "projectPath" ->
                lower.matches("stack(update|delete)|runopen")
                        ? stackedProject()
                        : lower.matches("(mergerequest((un)?approve|reject)|.*(bypass|dismiss|waiver).*)")
                                ? mergeRequest()
                                : project();
            case "groupPath" -> operation.equals("branchRuleCreate") ? null : group();
            case "namespacePath" -> group();
            case "parentPath" -> existing("acme");
            case "projectId", "securityPolicyProjectId" -> tenant.projectId(project());
            case "hostConnectionId" -> connection();
            case "identityProviderId" -> provider();
            case "id" -> id(lower);
            case "username" ->
                operation.matches("(user|serviceAccount)Create")
                        ? name + "-new"
                        : operation.matches("member(Update|Remove)") ? member() : user("user");
            case "author", "into" -> user("other");
            case "slug" ->
                operation.equals("organizationCreate")
                        ? "matrix-" + UUID.randomUUID()
                        : existing(once("slug", () -> new Tenant().slug()));
            case "name" ->
                operation.matches("stack(Update|Delete)?")
                        ? stack()
                        : operation.matches("role|customRole(Update|Delete)") ? customRole() : name + "-new";
            case "path" ->
                operation.matches("policyFile(Update|Check|Propose)")
                        ? Tenant.POLICY_PATH
                        : operation.endsWith("Create") ? name + "-new" : null;
            case "policyYaml" -> Samples.policy(name + "-new", Samples.ANY_CHANGE, "user_approvers: [nobody]");
            case "role" -> "guest";
            case "expiresAt" -> TestServer.now().plusSeconds(3600).toString();
            case "iid" -> "1";
            case "sha", "headSha" -> "c1";
            case "baseUrl" -> host.url() + "/" + name + "-new";
            case "issuer" -> new MockProvider().issuer();
            case "permission" -> "READ_PROJECT";
            case "securityPolicyIds" ->
                List.of(owner.query("{ group(fullPath: \"acme\") { approvalPolicies { nodes { id } } } }")
                        .findValue("id")
                        .asString());
            default -> null;
        };
    }

    String group() {
        return once("group", () -> {
            tenant.group("acme/" + name + "-group");
            return "acme/" + name + "-group";
        });
    }

    String project() {
        return once("project", () -> {
            tenant.project("acme/" + name);
            return "acme/" + name;
        });
    }

    private String place(String operation) {
        return operation.matches("securityPolicyProjectUnassign|scanExecutionPolicyCommit|policyLink.*")
                ? once("linked", () -> {
                    tenant.link(project(), project());
                    return project();
                })
                : project();
    }

    private String id(String operation) {
        return once("id", () -> {
            if (operation.startsWith("accesstoken")) {
                return made("accessTokenCreate", Map.of("username", user("user"), "name", name), "accessToken");
            } else if (operation.startsWith("branchrule")) {
                return tenant.protect(project(), "topic");
            } else if (operation.endsWith("complianceframework")) {
                return tenant.framework(group(), name).get("id").asString();
            } else if (operation.startsWith("hostconnection")) {
                return connection();
            } else if (operation.startsWith("hostimport")) {
                return made(
                        "hostImport",
                        Map.of("hostConnectionId", connection(), "namespace", "hosted", "path", name),
                        "job");
            } else if (operation.startsWith("webhookdelivery")) {
                UUID key = Ids.next();
                UUID connection = Ids.parse(HostConnection.TYPE, connection());
                tenant.inDatabase(tx -> tx.sql()
                        .execute(
                                "insert into webhook_deliveries (id, connection_id, event, outcome, summary, received_at, body) values (?, ?, 'wiki', 'IGNORED', '', now(), ?)",
                                key,
                                connection,
                                Frames.pack("{}".getBytes(UTF_8))));
                return Ids.global("WebhookDelivery", key);
            } else if (operation.startsWith("gatebypass")) {
                UUID key = Ids.next();
                UUID project = Ids.parse(Project.TYPE, tenant.projectId(project()));
                tenant.inDatabase(tx -> tx.sql()
                        .execute(
                                "insert into gate_bypasses (id, project_id, kind, branch, sha, permitted, break_glass, reason, detected_at) values (?, ?, 'PUSH', 'main', 'c1', false, true, '', now())",
                                key,
                                project));
                return Ids.global("GateBypass", key);
            } else if (operation.startsWith("hostaccount")) {
                UUID connection = Ids.parse(HostConnection.TYPE, connection());
                return Ids.global(
                        "HostAccount",
                        tenant.inDatabase(
                                tx -> HostAccounts.adopt(tx, connection, List.of(new HostAccount("7", name, "")))
                                        .get("7")));
            } else if (operation.startsWith("identityprovider")) {
                return provider();
            } else if (operation.startsWith("groupmapping")) {
                return made(
                        "groupMappingCreate",
                        Map.of(
                                "identityProviderId",
                                provider(),
                                "claimValue",
                                name,
                                "fullPath",
                                group(),
                                "role",
                                "guest"),
                        "groupMapping");
            } else if (operation.startsWith("run")) {
                return made(
                        "runOpen",
                        Map.of(
                                "projectPath",
                                project(),
                                "stack",
                                stack(),
                                "type",
                                "TRACKED",
                                "commit",
                                Map.of("sha", "c1")),
                        "run");
            } else if (operation.contains("waiver")) {
                return waiver();
            } else if (operation.startsWith("policypreview")) {
                Map<String, String> file = Map.of("path", Tenant.POLICY_PATH, "content", Samples.file());
                return made(
                        "policyPreviewCreate", Map.of("fullPath", group(), "files", List.of(file)), "policyPreview");
            } else if (operation.startsWith("policysample")) {
                return sample();
            } else if (operation.startsWith("vulnerability")) {
                owner.uploadOk(project(), "tip", Samples.sast("Old"), "branch=main");
                return owner.query("{ project(fullPath: \"%s\") { vulnerabilities { nodes { id } } } }"
                                .formatted(project()))
                        .findValue("id")
                        .asString();
            }
            throw new AssertionError("Say in Targets what the id of " + operation + " stands for");
        });
    }

    String stack() {
        return once("stack", () -> {
            owner.mutate("stackCreate", Map.of("projectPath", project(), "name", "live"));
            return "live";
        });
    }

    private String stackedProject() {
        stack();
        return project();
    }

    private String sample() {
        RegoFiles.gate(tenant, project(), "applies_to: runs, labels: ['autoattach:*']", "sample := true");
        tenant.link(project(), project());
        made(
                "runOpen",
                Map.of("projectPath", project(), "stack", stack(), "type", "TRACKED", "commit", Map.of("sha", "c1")),
                "run");
        return owner.query("{ project(fullPath: \"%s\") { regoPolicies { nodes { samples { nodes { id } } } } } }"
                        .formatted(project()))
                .findValue("id")
                .asString();
    }

    String waiver() {
        return made(
                "waiverRequest",
                Map.of(
                        "projectPath",
                        mergeRequest(),
                        "iid",
                        "1",
                        "policy",
                        "gate",
                        "reason",
                        "Needed",
                        "expiresAt",
                        valueOf("", "expiresAt")),
                "waiver");
    }

    String mergeRequest() {
        return once("mergeRequest", () -> {
            tenant.report(project(), 1, user("other"), "c1");
            return project();
        });
    }

    String user(String kind) {
        return once(kind, () -> {
            owner.mutate("userCreate", Map.of("username", name + "-" + kind));
            return name + "-" + kind;
        });
    }

    private String member() {
        return once("member", () -> {
            tenant.addMember(user("user"), project(), "guest");
            return user("user");
        });
    }

    private String customRole() {
        return once("role", () -> {
            owner.mutate("customRoleCreate", Map.of("name", name, "permissions", List.of()));
            return name;
        });
    }

    String connection() {
        return once(
                "connection",
                () -> made(
                        "hostConnectionCreate",
                        Map.of("kind", "GITEA", "name", name, "baseUrl", host.url() + "/" + name, "token", "any"),
                        "hostConnection"));
    }

    String provider() {
        return once("provider", () -> tenant.register(new MockProvider()));
    }

    private String made(String mutation, Map<String, ?> input, String field) {
        return owner.mutate(mutation, input, field + " { id }").findValue("id").asString();
    }

    private String existing(String value) {
        namedSomething = true;
        return value;
    }

    private String once(String kind, Supplier<String> make) {
        if (!made.containsKey(kind)) {
            made.put(kind, make.get());
        }
        return existing(made.get(kind));
    }
}
