package dev.countersign.policies;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Change;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ReadModelTest extends GovernedProject {
    private JsonNode listed(Api api, String project, String arguments) {
        return api.query(
                        "{ project(fullPath: \"%s\") { approvalPolicies(%s) { nodes { id name enabled yaml linkedAt unresolvedReferences } } } }"
                                .formatted(project, arguments))
                .findValue("nodes");
    }

    private JsonNode inScope(String project) {
        return listed(owner, project, "relationship: INHERITED, includeUnscoped: false");
    }

    /** The names of the policies that are linked to the project. */
    private List<String> linked(String project) {
        return tenant.inDatabase(tx ->
                TestServer.bean(Governances.class)
                        .of(tx, (Project) Namespaces.find(tx, project).orElseThrow())
                        .policies()
                        .stream()
                        .map(applied -> applied.policy().name())
                        .toList());
    }

    private long version(String project) {
        return tenant.inDatabase(tx -> ((Project) Namespaces.find(tx, project).orElseThrow()).version());
    }

    @Test
    void aGroupsPolicyReachesProjectsAsTheyComeAndGo() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.group("acme/web");
        tenant.project("acme/web/new");
        tenant.project("security/tool");
        assertThat(linked(SHOP)).containsExactly("gate");
        assertThat(linked("acme/web/new")).containsExactly("gate");
        assertThat(linked("security/tool")).isEmpty();

        owner.mutate("projectTransfer", Map.of("fullPath", "security/tool", "groupPath", "acme"));
        owner.mutate("groupTransfer", Map.of("fullPath", "acme/web", "parentPath", "security"));
        assertThat(linked("acme/tool")).containsExactly("gate");
        assertThat(linked("security/web/new")).isEmpty();

        owner.mutate("securityPolicyProjectUnassign", Map.of("fullPath", "acme"));
        assertThat(linked(SHOP)).isEmpty();
    }

    @Test
    void membersSeeThePoliciesThatBindThemWithoutAccessToThePolicyProject() {
        policies(
                policy("gate", ANY_CHANGE, APPSEC),
                policy("elsewhere", ANY_CHANGE, APPSEC, "policy_scope: {projects: {including: [{id: 99}]}}"));
        tenant.project("security/own");
        tenant.writePolicy(
                "security/own", Samples.file(policy("own", ANY_CHANGE, APPSEC).replace("true", "false")));
        tenant.link(SHOP, "security/own");

        assertThat(Api.each(listed(bo, SHOP, "relationship: INHERITED"), "/name"))
                .containsExactly("gate", "elsewhere", "own");
        assertThat(Api.each(listed(bo, SHOP, "relationship: INHERITED, includeUnscoped: false"), "/name"))
                .containsExactly("gate", "own");
        assertThat(Api.each(listed(bo, SHOP, "relationship: INHERITED_ONLY"), "/linkedAt"))
                .containsExactly("acme", "acme");
        assertThat(Api.each(listed(bo, SHOP, "relationship: DIRECT"), "/enabled"))
                .containsExactly("false");
        assertThat(inScope(SHOP).at("/0/yaml").asString()).contains("name: gate", "any_merge_request");
        assertThat(linked(SHOP)).containsExactly("gate");
        JsonNode project = bo.query(
                        "{ project(fullPath: \"acme/shop\") { securityPolicyProject { id } securityPolicyLinks { policyProjectPath } } }")
                .get("project");
        assertThat(project.get("securityPolicyProject").isNull()).isTrue();
        assertThat(Api.each(project.get("securityPolicyLinks"), "/policyProjectPath"))
                .containsExactly(POLICIES, "security/own");
    }

    @Test
    void executionPoliciesAreStoredWithTheirRulesAndBindNothing() {
        String file = """
                scan_execution_policy:
                  - name: Run scans
                    enabled: true
                    rules: [{type: pipeline, branch_type: all}, {type: schedule, cadence: "0 3 * * *", branches: [main]}]
                    actions: [{scan: sast}]
                """
                + Samples.file(policy(
                        "gate", NEW_CRITICAL, APPSEC, "policy_tuning: {unblock_rules_using_execution_policies: true}"));
        JsonNode saved = owner.mutate(
                "policyFileUpdate",
                Map.of("projectPath", POLICIES, "path", Tenant.POLICY_PATH, "content", file),
                "policyFile { warnings { message } }");
        tenant.report(SHOP, 1, "bo", "c1");
        cy.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "status", "SUCCESS"));

        JsonNode listed = bo.query("""
                { project(fullPath: "acme/shop") { scanExecutionPolicies(relationship: INHERITED) { nodes { name yaml rules { nodes { type yaml } } } } } }""");
        assertThat(listed.findValuesAsString("name")).containsExactly("Run scans");
        assertThat(listed.findValuesAsString("type")).containsExactly("pipeline", "schedule");
        assertThat(saved.toString()).contains("scan_execution_policy", "unblock_rules_using_execution_policies");
        assertThat(linked(SHOP)).containsExactly("gate");
        assertThat(tenant.status(SHOP, 1))
                .as("nothing has run the scan, so nothing unblocks")
                .isEqualTo("PENDING");
    }

    @Test
    void aPolicyKeepsItsIdWhenEditedRenamedOrMoved() {
        policies(policy("one", ANY_CHANGE, APPSEC), policy("two", ANY_CHANGE, APPSEC));
        List<String> ids = Api.each(inScope(SHOP), "/id");

        policies(policy("two", NEW_CRITICAL, APPSEC), policy("one", ANY_CHANGE, APPSEC));
        assertThat(Api.each(inScope(SHOP), "/id")).containsExactly(ids.get(1), ids.get(0));

        policies(policy("second", NEW_CRITICAL, APPSEC), policy("one", ANY_CHANGE, APPSEC));
        assertThat(Api.each(inScope(SHOP), "/id")).containsExactly(ids.get(1), ids.get(0));
    }

    @Test
    void aChangeTouchesOnlyTheProjectsThatItsDiffNames() {
        tenant.project("acme/docs");
        String forShop =
                policy("shop", ANY_CHANGE, APPSEC, "policy_scope: {projects: {including: [{full_path: acme/shop}]}}");
        String forAll = policy("all", ANY_CHANGE, APPSEC);
        policies(forShop, forAll);
        long shop = version(SHOP);
        long docs = version("acme/docs");

        policies(forAll, "  # A comment.\n", forShop);
        assertThat(List.of(version(SHOP), version("acme/docs"))).containsExactly(shop, docs);

        policies(forAll, forShop.replace("required: 1", "required: 2"));
        assertThat(version(SHOP)).isGreaterThan(shop);
        assertThat(version("acme/docs")).isEqualTo(docs);
    }

    @Test
    void aReferenceToNothingIsReportedAndWidensNothing() {
        policies(
                policy(
                        "gate",
                        ANY_CHANGE,
                        "user_approvers: [zed]",
                        "policy_scope: {projects: {including: [{full_path: acme/later}]}, compliance_frameworks: [{id: 7}], match_mode: any}"));

        assertThat(linked(SHOP)).isEmpty();
        assertThat(Api.texts(listed(owner, SHOP, "relationship: INHERITED").at("/0/unresolvedReferences")))
                .containsExactlyInAnyOrder(
                        "There is no framework with id 7.",
                        "There is no project \"acme/later\".",
                        "There is no user \"zed\".");

        tenant.project("acme/later");
        assertThat(linked("acme/later")).containsExactly("gate");
    }

    @Test
    void aNameStaysWithWhatItFirstStoodFor() {
        String named =
                policy("gate", ANY_CHANGE, APPSEC, "policy_scope: {projects: {including: [{full_path: acme/shop}]}}");
        policies(named);
        owner.mutate("projectUpdate", Map.of("fullPath", SHOP, "path", "store"));
        policies(named, policy("other", ANY_CHANGE, APPSEC));
        tenant.project(SHOP);

        assertThat(linked("acme/store")).containsExactly("gate", "other");
        assertThat(linked(SHOP)).containsExactly("other");
    }

    @Test
    void linksAgreeWithTheEngineOnRandomScopes() {
        Random random = new Random(2);
        List<JsonNode> frameworks = List.of(tenant.framework("acme", "PCI"), tenant.framework("acme", "SOX"));
        Stream.of("acme/web", "acme/web/eu").forEach(tenant::group);
        List<String> projects = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            String path =
                    List.of("acme", "acme/appsec", "acme/web", "acme/web/eu").get(i % 4) + "/p" + i;
            tenant.project(path);
            projects.add(path);
        }
        String file = Samples.file(IntStream.range(0, 60)
                .mapToObj(i -> policy("p" + i, ANY_CHANGE, APPSEC, "policy_scope: " + randomScope(random)))
                .toArray(String[]::new));
        tenant.writePolicy(POLICIES, file);
        for (String path : projects) {
            tenant.label(
                    path,
                    frameworks.stream().filter(each -> random.nextBoolean()).toArray(JsonNode[]::new));
            owner.mutate("projectUpdate", Map.of("fullPath", path, "archived", random.nextInt(3) == 0));
        }

        List<BoundPolicy> unlinked = PolicyFile.parse(file, PolicyLimits.DEFAULT).policies().stream()
                .map(policy -> new BoundPolicy(policy.name(), policy, List.of(), false))
                .toList();
        for (String path : projects) {
            List<String> byEngine = GitLabEngine.evaluate(unlinked, snapshot(path)).policies().stream()
                    .filter(outcome -> outcome.status() != Status.SKIPPED)
                    .map(PolicyOutcome::name)
                    .toList();
            assertThat(byEngine).hasSizeBetween(5, 55);
            assertThat(linked(path)).as(path).containsExactlyInAnyOrderElementsOf(byEngine);
        }
    }

    @Test
    void aProjectCreatedWhileThePolicyIsBeingLinkedIsNotMissed() throws Exception {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        ExecutorService threads = Executors.newFixedThreadPool(2);
        try {
            for (int round = 0; round < 10; round++) {
                String group = "race" + round;
                tenant.group(group);
                Map<String, ?> link = Map.of("fullPath", group, "securityPolicyProjectId", tenant.projectId(POLICIES));
                for (Future<JsonNode> done : threads.<JsonNode>invokeAll(List.of(
                        () -> owner.mutate("securityPolicyProjectAssign", link), () -> tenant.project(group + "/p")))) {
                    done.get();
                }
                assertThat(linked(group + "/p")).containsExactly("gate");
            }
        } finally {
            threads.shutdown();
        }
    }

    private Snapshot snapshot(String path) {
        Snapshot.ProjectFacts facts = tenant.inDatabase(
                tx -> Governances.facts(tx, (Project) Namespaces.find(tx, path).orElseThrow(), Governance.NONE));
        Change change = new Change(
                1, "", "", null, "bo", null, false, "topic", "main", "c1", List.of(), List.of(), List.of(), List.of(),
                List.of(), List.of(), List.of(), List.of(), Map.of(), Map.of(), null);
        return new Snapshot(
                Instant.EPOCH, facts.protecting("main"), List.of(), change, Scans.NONE, List.of(), List.of(), null);
    }

    private static String randomScope(Random random) {
        String types =
                List.of("", "", "{type: archived}, ", "{type: personal}, ").get(random.nextInt(4));
        return "{match_mode: %s, compliance_frameworks: [%s], projects: {including: [%s], excluding: [%s]}, groups: {including: [%s], excluding: [%s]}}"
                .formatted(
                        random.nextBoolean() ? "all" : "any",
                        ids(random, 3),
                        ids(random, 15),
                        types + ids(random, 15),
                        ids(random, 6),
                        ids(random, 6));
    }

    /** Often none, and sometimes a number that nothing has. */
    private static String ids(Random random, int highest) {
        return random.ints(Math.max(0, random.nextInt(5) - 2), 1, highest + 1)
                .distinct()
                .mapToObj(id -> "{id: " + id + "}")
                .collect(joining(", "));
    }
}
