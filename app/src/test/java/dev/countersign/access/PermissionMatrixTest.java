package dev.countersign.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.connections.HostConnection;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.springframework.graphql.execution.GraphQlSource;
import tools.jackson.databind.JsonNode;

/** Calls everything in the schema as every kind of caller, and expects what the role files and {@code @requires} say. */
class PermissionMatrixTest {
    private record Someone(String label, Api api, Set<Permission> permissions) {}

    private static final List<Someone> CALLERS = new ArrayList<>();

    private static GraphQLSchema schema;
    private static StubServer host;
    private static Tenant tenant;
    private static Tenant stranger;

    @BeforeAll
    static void giveEachRoleToSomeone() throws IOException {
        schema = TestServer.bean(GraphQlSource.class).schema();
        host = StubHost.start();
        stranger = new Tenant();
        tenant = new Tenant();
        tenant.group("acme");
        tenant.project("acme/policies");
        tenant.writePolicy(
                "acme/policies", Samples.file(Samples.policy("gate", Samples.ANY_CHANGE, "user_approvers: [nobody]")));
        tenant.link("acme", "acme/policies");
        for (Role role : Role.values()) {
            Set<Permission> held = new HashSet<>(RoleTexts.of(role));
            Api api = role == Role.OPERATOR ? Api.operator() : tenant.user(role.key());
            if (Role.MEMBER_ROLES.contains(role)) {
                tenant.addMember(role.key(), "acme", role.key());
                held.addAll(RoleTexts.of(Role.ORGANIZATION_MEMBER));
            } else if (role != Role.OPERATOR) {
                tenant.owner().mutate("userUpdate", Map.of("username", role.key(), "organizationRole", role.name()));
            }
            CALLERS.add(new Someone(role.key(), api, held));
        }
        tenant.owner()
                .mutate(
                        "customRoleCreate",
                        Map.of(
                                "name",
                                "triager",
                                "permissions",
                                List.of("READ_VULNERABILITY", "TRIAGE_VULNERABILITY")));
        Set<Permission> custom = new HashSet<>(Set.of(Permission.READ_VULNERABILITY, Permission.TRIAGE_VULNERABILITY));
        custom.addAll(RoleTexts.of(Role.GUEST));
        custom.addAll(RoleTexts.of(Role.ORGANIZATION_MEMBER));
        CALLERS.add(new Someone("a custom role", tenant.member("triager", "acme", "triager"), custom));
        CALLERS.add(new Someone(
                "an owner's token for scans",
                tenant.owner().token(Map.of("permissions", List.of("UPLOAD_SCAN_REPORT"), "fullPath", "acme")),
                Set.of(Permission.UPLOAD_SCAN_REPORT)));
        Targets filling = new Targets(tenant, host);
        List.of(filling.group(), filling.connection(), filling.provider())
                .forEach(made -> assertThat(made).isNotEmpty());
    }

    @AfterAll
    static void stopTheHost() {

        host.close();
    }

    @TestFactory
    Stream<DynamicTest> everyMutation() {
        return schema.getMutationType().getFields().stream()
                .map(field -> DynamicTest.dynamicTest(field.getName(), () -> checkMutation(field)));
    }

    @TestFactory
    Stream<DynamicTest> everyQuery() {
        // Their answers depend on more than a role. NodeTest, ViolationListTest and PagesTest have them.
        return schema.getQueryType().getFields().stream()
                .filter(field -> !field.getName().matches("node|.*AwaitingMe"))
                .map(field -> DynamicTest.dynamicTest(field.getName(), () -> checkQuery(field)));
    }

    /** On a project and a group that have something in every list. */
    @TestFactory
    Stream<DynamicTest> everyGuardedFieldOfAGroupOrProject() {
        Targets targets = new Targets(tenant, host);
        String project = targets.mergeRequest();
        targets.waiver();
        List.of("acme", project)
                .forEach(place -> tenant.owner()
                        .mutate(
                                "emergencyGroupAssign",
                                Map.of("fullPath", place, "emergencyGroupPath", targets.group())));
        tenant.protect(project, "main");
        tenant.owner().mutate("branchRuleCreate", Map.of("groupPath", "acme", "name", "stable"));
        tenant.owner().uploadOk(project, "base", Samples.sast("Old"));
        tenant.label(project, tenant.framework("acme", "PCI"));
        tenant.writePolicy(
                project, Samples.file(Samples.policy("own", Samples.ANY_CHANGE, "user_approvers: [nobody]")));
        RegoFiles.gate(tenant, project, "applies_to: runs", "approve := true");
        targets.stack();
        tenant.link(project, project);
        return Stream.of("Group", "Project")
                .flatMap(type -> schema.getObjectType(type).getFields().stream()
                        .filter(field -> RequiresDirective.on(field).isPresent())
                        .map(field -> DynamicTest.dynamicTest(
                                type + "." + field.getName(),
                                () -> checkField(type, type.equals("Group") ? "acme" : project, field, targets))));
    }

    private static void checkMutation(GraphQLFieldDefinition field) {
        Permission needed = RequiresDirective.on(field).orElseThrow();
        Targets untouched = new Targets(tenant, host);
        String call = "mutation { " + Calls.of(field, untouched) + " }";
        List<String> before = tenant.changes();
        assertThat(send(new Api(TestServer.url(), null), call).status()).isEqualTo(401);
        JsonNode abroad =
                send(stranger.owner(), call.replace("__typename", "errors")).json();
        if (untouched.namedSomething()) {
            assertThat(isRefused(abroad)
                            || !abroad.at("/data/" + field.getName() + "/errors")
                                    .isEmpty())
                    .as("another organization got %s", abroad)
                    .isTrue();
        }
        for (Someone caller : CALLERS) {
            if (!caller.permissions().contains(needed)) {
                JsonNode answer = send(caller.api(), call).json();
                assertThat(isRefused(answer))
                        .as("%s got %s", caller.label(), answer)
                        .isTrue();
            }
        }
        assertThat(tenant.changes()).as("what the refused calls changed").isEqualTo(before);
        for (Someone caller : CALLERS) {
            if (caller.permissions().contains(needed)) {
                Api.Response answer =
                        send(caller.api(), "mutation { " + Calls.of(field, new Targets(tenant, host)) + " }");
                assertThat(answer.json().has("errors"))
                        .as("%s got %s", caller.label(), answer.text())
                        .isFalse();
            }
        }
    }

    private static void checkQuery(GraphQLFieldDefinition field) {
        Permission needed = RequiresDirective.on(field).orElseThrow();
        Targets targets = new Targets(tenant, host);
        String call = "{ answer: " + Calls.of(field, targets) + " }";
        assertThat(send(new Api(TestServer.url(), null), call).status()).isEqualTo(401);
        for (Someone caller : CALLERS) {
            assertThat(shows(send(caller.api(), call).json().at("/data/answer")))
                    .as("whether %s is shown it", caller.label())
                    .isEqualTo(caller.permissions().contains(needed));
        }
        // Whatever the question, another organization gets the same answer as one that this one has never touched.
        Tenant newcomer = new Tenant();
        assertThat(send(newcomer.owner(), call).json().at("/data/answer").toString())
                .isEqualTo(
                        field.getName().equals("organizations") || targets.namedSomething()
                                ? "null"
                                : newcomersAnswer(field));
        newcomer.delete();
    }

    private static String newcomersAnswer(GraphQLFieldDefinition field) {
        return switch (field.getName()) {
            case "currentUser" -> "{\"__typename\":\"User\"}";
            case "organization" -> "{\"__typename\":\"Organization\"}";
            case "users" -> "{\"count\":1}";
            case "auditEvents" -> "{\"count\":3}";
            case "roles" -> "{\"count\":" + (Role.values().length - 1) + "}";
            default -> "{\"count\":0}";
        };
    }

    private static void checkField(String type, String path, GraphQLFieldDefinition field, Targets targets) {
        String root = type.toLowerCase(Locale.ROOT);
        String call = "{ %s(fullPath: \"%s\") { answer: %s } }".formatted(root, path, Calls.of(field, targets));
        Set<Permission> needed = Set.copyOf(List.of(
                RequiresDirective.on(schema.getObjectType(type)).orElseThrow(),
                RequiresDirective.on(field).orElseThrow()));
        JsonNode whole = tenant.owner().query(call).at("/" + root + "/answer");
        for (Someone caller : CALLERS) {
            JsonNode answer = send(caller.api(), call).json().at("/data/" + root + "/answer");
            if (caller.permissions().containsAll(needed)) {
                assertThat(answer).as(caller.label()).isEqualTo(whole);
            } else {
                assertThat(shows(answer))
                        .as("%s got %s", caller.label(), answer)
                        .isFalse();
            }
        }
    }

    @Test
    void everyRoute() {
        Targets targets = new Targets(tenant, host);
        String project = targets.project();
        UUID connection = Ids.parse(HostConnection.TYPE, targets.connection());
        UUID namespace = Ids.parse("HostImportJob", (String) targets.valueOf("hostImportJob", "id"));
        UUID key = Ids.parse(Project.TYPE, tenant.projectId(project));
        tenant.inDatabase(tx -> tx.sql()
                .execute(
                        "insert into host_repositories (id, connection_id, host_namespace_id, external_id, namespace, name, done) values (?, ?, ?, '7', 'hosted', 'shop', 1)",
                        key,
                        connection,
                        namespace));
        byte[] push = ("connection=" + targets.connection()
                        + "&repository=7&pusher=1&ref=refs/heads/topic&old=a&new=b&forced=false")
                .getBytes(UTF_8);
        Map<Permission, Function<Api, Api.Response>> routes = Map.of(
                Permission.UPLOAD_SCAN_REPORT,
                api -> api.upload("sha=c1&project=" + project, Samples.sast()),
                Permission.CHECK_PUSH,
                api -> api.post("/api/v1/pre-receive", push, "Content-Type", "application/x-www-form-urlencoded"),
                Permission.EXPORT_ORGANIZATION,
                api -> api.get("/api/v1/export"),
                Permission.EXPORT_EVIDENCE,
                api -> api.get("/api/v1/evidence?group=acme"),
                Permission.READ_ORGANIZATION,
                api -> api.get("/api/v1/evidence/public-key"),
                Permission.READ_MERGE_REQUEST,
                api -> api.post("/api/simulate/" + targets.mergeRequest() + "/1", new byte[0]));
        assertThat(GuidelinesTest.routes()
                        .flatMap(route -> Stream.ofNullable(route.getMethodAnnotation(Requires.class)))
                        .map(Requires::value))
                .containsExactlyInAnyOrderElementsOf(routes.keySet());
        routes.forEach((needed, route) -> {
            assertThat(route.apply(new Api(TestServer.url(), null)).status()).isEqualTo(401);
            for (Someone caller : CALLERS) {
                assertThat(route.apply(caller.api()).status())
                        .as("%s with %s", caller.label(), needed)
                        .isIn(caller.permissions().contains(needed) ? List.of(200, 201) : List.of(403, 404));
            }
        });
        assertThat(List.of(Permission.UPLOAD_SCAN_REPORT, Permission.CHECK_PUSH, Permission.EXPORT_EVIDENCE))
                .allMatch(needed -> routes.get(needed).apply(stranger.owner()).status() == 404);
    }

    @Test
    void userPermissionsAreThoseOfTheRoleFiles() {
        String call =
                "{ project(fullPath: \"%s\") { userPermissions } }".formatted(new Targets(tenant, host).project());
        for (Someone caller : CALLERS) {
            if (caller.permissions().contains(Permission.READ_PROJECT)) {
                assertThat(Api.texts(caller.api().query(call).findValue("userPermissions")))
                        .as(caller.label())
                        .containsExactlyInAnyOrderElementsOf(caller.permissions().stream()
                                .filter(RoleTexts.of(Role.OWNER)::contains)
                                .map(Permission::name)
                                .toList());
            }
        }
    }

    private static boolean shows(JsonNode answer) {
        return !answer.isNull()
                && !answer.isMissingNode()
                && (answer.isValueNode() || !answer.isEmpty())
                && answer.path("count").asInt(1) > 0;
    }

    private static boolean isRefused(JsonNode answer) {
        return List.of("NOT_FOUND", "FORBIDDEN")
                .contains(answer.at("/errors/0/extensions/classification").asString(""));
    }

    private static Api.Response send(Api api, String document) {
        return api.graphql(Map.of("query", document));
    }
}
