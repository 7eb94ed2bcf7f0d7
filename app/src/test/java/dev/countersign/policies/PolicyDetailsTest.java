package dev.countersign.policies;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PolicyDetailsTest extends GovernedProject {
    private static JsonNode listed(Api api, String selection) {
        return api.query(
                        "{ project(fullPath: \"acme/shop\") { approvalPolicies(relationship: INHERITED, first: 20) { nodes { %s } } } }"
                                .formatted(selection))
                .at("/project/approvalPolicies/nodes");
    }

    private List<String> reasons(String project) {
        return listed(owner, "applicability(projectPath: \"" + project + "\") { applies code scopeKeys }")
                .findValues("applicability")
                .stream()
                .map(found -> found.get("applies") + " " + found.get("code").asString() + " "
                        + Api.texts(found.get("scopeKeys")))
                .toList();
    }

    private static String scoped(String name, String scope) {
        return policy(name, ANY_CHANGE, APPSEC, "policy_scope: {" + scope + "}");
    }

    @Test
    void theSourceIsTheGroupOrProjectWithTheLink() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.link(SHOP, POLICIES);
        String source = """
                source { ... on GroupSecurityPolicySource { inherited namespace { fullPath } }
                         ... on ProjectSecurityPolicySource { project { fullPath } } }""";

        JsonNode sources = listed(bo, source);

        assertThat(sources.at("/0/source").toString())
                .isEqualTo("{\"inherited\":true,\"namespace\":{\"fullPath\":\"acme\"}}");
        assertThat(sources.at("/1/source/project/fullPath").asString()).isEqualTo(SHOP);
    }

    @Test
    void projectsAndScopeListsShowOnlyWhatTheCallerMayRead() {
        tenant.project("acme/secret");
        tenant.framework("security", "Hidden");
        policies(scoped("gate", """
                match_mode: any, compliance_frameworks: [{name: Hidden}], groups: {including: [{full_path: security}]}, \
                projects: {including: [{full_path: acme/shop}, {full_path: acme/secret}], excluding: [{type: archived}]}"""));
        Api guest = tenant.member("di", SHOP, "guest");
        String counts = """
                projects { count } policyScope { matchMode excludingArchivedProjects includingProjects { count }
                  excludingProjects { count } includingGroups { count } excludingGroups { count } complianceFrameworks { count } }""";

        assertThat(listed(owner, counts).findValuesAsString("count")).containsExactly("2", "2", "0", "1", "0", "1");
        assertThat(listed(guest, counts).findValuesAsString("count")).containsExactly("1", "1", "0", "0", "0", "0");
        assertThat(listed(guest, counts).toString())
                .contains("\"matchMode\":\"ANY\",\"excludingArchivedProjects\":true");
        assertThat(listed(guest, "applicability(projectPath: \"acme/secret\") { code }")
                        .at("/0/applicability")
                        .isNull())
                .isTrue();
    }

    @Test
    void versionsSurviveEditsRenamesAndReorders() {
        String other = policy("other", ANY_CHANGE, APPSEC);
        policies(policy("gate", ANY_CHANGE, APPSEC), other);
        policies(other, policy("gate", ANY_CHANGE, APPSEC));
        Project policyProject = new Stored(tenant).project(POLICIES);
        byte[] pushed =
                Samples.file(other, policy("renamed", ANY_CHANGE, APPSEC)).getBytes(UTF_8);
        tenant.inDatabase(tx -> {
            TestServer.bean(PolicyFiles.class).follow(tx, policyProject, Optional.of(pushed), "abc123");
            return true;
        });

        JsonNode policies = listed(bo, "versions { nodes { number createdAt author commitSha yaml } }");

        assertThat(policies.at("/0/versions/nodes")).hasSize(1);
        JsonNode versions = policies.at("/1/versions/nodes");
        assertThat(versions.valueStream()
                        .map(each -> each.get("number") + " " + each.get("author") + " " + each.get("commitSha")))
                .containsExactly("2 null \"abc123\"", "1 \"root\" null");
        assertThat(versions.at("/0/yaml").asString()).startsWith("name: renamed");
        assertThat(versions.at("/1/yaml").asString()).startsWith("name: gate");
    }

    @Test
    void itSaysWhyAPolicyAppliesOrDoesNot() {
        tenant.framework("acme", "PCI");
        String frameworkOrShop =
                "compliance_frameworks: [{name: PCI}], projects: {including: [{full_path: acme/shop}]}";
        policies(
                scoped("all", ""),
                scoped("disabled", "").replace("true", "false"),
                scoped("both", frameworkOrShop),
                scoped("either", frameworkOrShop + ", match_mode: any"),
                scoped(
                        "excluded",
                        "projects: {including: [{full_path: acme/shop}], excluding: [{full_path: acme/shop}]}"),
                scoped("elsewhere", "groups: {including: [{full_path: security}]}"),
                scoped("not acme", "groups: {excluding: [{full_path: acme}]}"),
                scoped("active", "projects: {excluding: [{type: archived}]}"));

        assertThat(reasons(SHOP))
                .containsExactly(
                        "true APPLIES []",
                        "false DISABLED []",
                        "false OUT_OF_SCOPE [compliance_frameworks]",
                        "true APPLIES [projects.including]",
                        "false OUT_OF_SCOPE [projects.excluding]",
                        "false OUT_OF_SCOPE [groups.including]",
                        "false OUT_OF_SCOPE [groups.excluding]",
                        "true APPLIES [projects.excluding]");
        assertThat(reasons(POLICIES)).containsOnly("false NOT_LINKED []");

        Project shop = new Stored(tenant).project(SHOP);
        tenant.inDatabase(tx -> {
            Projects.setArchived(tx, shop, true);
            return true;
        });
        assertThat(reasons(SHOP).get(7)).isEqualTo("true HELD [projects.excluding]");
        assertThat(listed(bo, "applicability(projectPath: \"acme/shop\") { message }")
                        .at("/5/applicability/message")
                        .asString())
                .isEqualTo("The project is out of scope: groups.including does not list a group above it.");
    }

    @Test
    void aScanExecutionPolicyHasProjectsButIsNotEnforced() {
        tenant.writePolicy(POLICIES, "scan_execution_policy: [{name: scans, enabled: true, rules: [], actions: []}]");

        JsonNode policy = bo.query("""
                { group(fullPath: "acme") { scanExecutionPolicies { nodes { projects { nodes { fullPath } }
                  policyScope { matchMode } applicability(projectPath: "acme/shop") { code } } } } }""");

        assertThat(policy.findValuesAsString("fullPath")).containsExactly(SHOP);
        assertThat(policy.findValue("code").asString()).isEqualTo("NOT_ENFORCED");
    }
}
