package dev.countersign.policies;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Namespaces;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Each event re-decides the projects that it affects, and no other. */
class PropagationTest extends GovernedProject {
    private static final String DOCS = "acme/docs";
    private static final String TOOL = "security/tool";
    private static final String NOT_DOCS =
            "policy_scope: {projects: {excluding: [{full_path: acme/docs}, {type: archived}]}}";
    private static final String GATE = policy("gate", ANY_CHANGE, APPSEC, NOT_DOCS);

    private Stored stored;

    @BeforeEach
    void addProjectsThatNoPolicyBinds() {
        stored = new Stored(tenant);
        tenant.project(DOCS);
        tenant.project(TOOL);
        policies(GATE);
    }

    /** The projects, by their paths afterwards, whose version the event raised or whose links it wrote. */
    private Set<String> touchedBy(Runnable event) {
        Supplier<Map<String, String>> marks = () -> tenant.inDatabase(tx ->
                tx.sql().fetch("""
                select id::text, version || ' ' || array(
                    select xmin::text from policy_project_links where project_id = projects.id order by 1)::text
                from projects""").intoMap(row -> row.get(0, String.class), row -> row.get(1, String.class)));
        Map<String, String> before = marks.get();
        event.run();
        return marks.get().entrySet().stream()
                .filter(mark -> !mark.getValue().equals(before.get(mark.getKey())))
                .map(mark -> tenant.inDatabase(
                        tx -> Namespaces.get(tx, UUID.fromString(mark.getKey())).fullPath()))
                .collect(toSet());
    }

    private Set<String> touchedBy(String mutation, Map<String, ?> input) {
        return touchedBy(() -> owner.mutate(mutation, input));
    }

    @Test
    void ofAPolicy() {
        String forDocs =
                policy("docs", ANY_CHANGE, APPSEC, "policy_scope: {projects: {including: [{full_path: acme/docs}]}}");
        String disabled = forDocs.replace("true", "false");

        assertThat(touchedBy(() -> policies(GATE, forDocs))).containsExactly(DOCS);
        assertThat(touchedBy(() -> policies(forDocs, GATE))).isEmpty();
        assertThat(touchedBy(() -> policies(forDocs.replace("required: 1", "required: 2"), GATE)))
                .containsExactly(DOCS);
        assertThat(touchedBy(() -> policies(disabled, GATE))).containsExactly(DOCS);
        assertThat(touchedBy(() -> policies(GATE))).isEmpty();
        assertThat(touchedBy(() -> policies())).containsExactly(SHOP);
    }

    @Test
    void ofALink() {
        assertThat(touchedBy(() -> tenant.link(TOOL, POLICIES))).containsExactly(TOOL);
        assertThat(touchedBy("securityPolicyProjectUnassign", Map.of("fullPath", "acme")))
                .containsExactly(SHOP);
        assertThat(touchedBy("securityPolicyProjectUnassign", Map.of("fullPath", TOOL)))
                .as("the last link, after which it is no policy project")
                .containsExactlyInAnyOrder(TOOL, POLICIES);
        assertThat(touchedBy(() -> tenant.link("acme", POLICIES))).containsExactlyInAnyOrder(SHOP, POLICIES);
    }

    @Test
    void underAPolicyProjectWithNoValidFile() {
        tenant.group("lab");
        tenant.project("lab/one");

        assertThat(touchedBy(() -> tenant.link("lab", TOOL))).containsExactlyInAnyOrder("lab/one", TOOL);
        assertThat(touchedBy("projectUpdate", Map.of("fullPath", TOOL, "path", "rules")))
                .containsExactlyInAnyOrder("lab/one", "security/rules");
        assertThat(touchedBy("projectTransfer", Map.of("fullPath", "lab/one", "groupPath", "security")))
                .containsExactly("security/one");
        assertThat(touchedBy("projectTransfer", Map.of("fullPath", "security/one", "groupPath", "lab")))
                .containsExactly("lab/one");
        assertThat(touchedBy(() -> tenant.writePolicy("security/rules", Samples.file())))
                .containsExactly("lab/one");
    }

    @Test
    void ofTheTree() {
        tenant.group("lab");

        assertThat(touchedBy(() -> tenant.project("acme/new"))).containsExactly("acme/new");
        assertThat(touchedBy("projectUpdate", Map.of("fullPath", "acme/new", "archived", true)))
                .containsExactly("acme/new");
        assertThat(touchedBy("projectUpdate", Map.of("fullPath", TOOL, "path", "kit")))
                .isEmpty();
        assertThat(touchedBy("projectTransfer", Map.of("fullPath", "security/kit", "groupPath", "lab")))
                .isEmpty();
        assertThat(touchedBy("groupTransfer", Map.of("fullPath", "lab", "parentPath", "acme")))
                .containsExactly("acme/lab/kit");
        assertThat(touchedBy("groupTransfer", Map.of("fullPath", "acme/lab"))).containsExactly("lab/kit");
    }

    @Test
    void ofALabel() {
        JsonNode pci = tenant.framework("acme", "PCI");
        policies(GATE, policy("pci", ANY_CHANGE, APPSEC, "policy_scope: {compliance_frameworks: [{name: PCI}]}"));

        assertThat(touchedBy(() -> tenant.label(DOCS, pci))).containsExactly(DOCS);
        assertThat(touchedBy(() -> tenant.label(DOCS, pci))).isEmpty();
        assertThat(touchedBy(() -> tenant.label(DOCS))).containsExactly(DOCS);
    }

    @Test
    void ofBranches() {
        assertThat(touchedBy("branchRuleCreate", Map.of("groupPath", "acme", "name", "stable")))
                .containsExactly(SHOP);
        assertThat(touchedBy(() -> tenant.protect(DOCS, "main"))).isEmpty();
        assertThat(touchedBy("branchRuleDelete", Map.of("id", mainRule))).containsExactly(SHOP);
        assertThat(touchedBy("projectUpdate", Map.of("fullPath", DOCS, "defaultBranch", "next")))
                .isEmpty();
        assertThat(touchedBy("projectUpdate", Map.of("fullPath", SHOP, "defaultBranch", "next")))
                .containsExactly(SHOP);
        assertThat(touchedBy("projectUpdate", Map.of("fullPath", POLICIES, "defaultBranch", "next")))
                .containsExactly(POLICIES);
    }

    @Test
    void ofMembers() {
        assertThat(touchedBy(() -> tenant.addMember("ana", DOCS, "owner"))).isEmpty();
        assertThat(touchedBy("memberUpdate", Map.of("fullPath", "acme", "username", "bo", "role", "maintainer")))
                .containsExactly(SHOP);
        assertThat(touchedBy("memberRemove", Map.of("fullPath", "acme/appsec", "username", "ana")))
                .as("approvers, in a group that is above no project")
                .containsExactly(SHOP);
    }

    @Test
    void aFirstPolicySeesWhatChangedWhileThereWasNone() {
        tenant.report(DOCS, 1, "bo", "c1");
        assertThat(tenant.status(DOCS, 1)).isEqualTo("SKIPPED");
        tenant.protect(DOCS, "main");
        tenant.addMember("cy", DOCS, "maintainer");

        policies(policy("gate", ANY_CHANGE, "role_approvers: [maintainer]"));

        JsonNode decided = tenant.decided(DOCS, 1);
        assertThat(decided.at("/decision/status").asString()).isEqualTo("PENDING");
        assertThat(Api.each(decided.findValue("eligibleApprovers"), "/username"))
                .containsExactly("cy");
    }

    private void propose(String project, int iid, String policyFile) {
        Map<String, Object> input = Tenant.mergeRequest(project, iid, "bo", "c1");
        input.put("policyFile", policyFile);
        owner.mutate("mergeRequestUpsert", input);
    }

    @Test
    void aMergeRequestThatWouldBreakALinkedPolicyFileIsBlocked() {
        propose(POLICIES, 1, Samples.file(GATE).replace("enabled", "enabeld"));
        propose(POLICIES, 2, Samples.file(GATE));

        assertThat(tenant.status(POLICIES, 1)).isEqualTo("ERROR");
        JsonNode check = tenant.mergeCheck(POLICIES, 1, "c1");
        assertThat(check.get("allowed").asBoolean()).isFalse();
        assertThat(check.at("/reasons/0").asString()).contains("no valid policy file", "enabeld");
        assertThat(tenant.mergeCheck(POLICIES, 2, "c1").get("allowed").asBoolean())
                .isTrue();
    }

    @Test
    void itIsBlockedFromWhenItsProjectIsLinkedUntilItIsUnlinked() {
        tenant.protect(TOOL, "main");
        propose(TOOL, 1, "approval_policy: 7");
        assertThat(tenant.status(TOOL, 1)).isEqualTo("SKIPPED");

        tenant.link(DOCS, TOOL);
        assertThat(tenant.status(TOOL, 1)).isEqualTo("ERROR");

        tenant.link(DOCS, POLICIES);
        assertThat(tenant.status(TOOL, 1)).isEqualTo("SKIPPED");
        assertThat(stored.links()).containsExactly("gate on acme/shop from acme");
    }
}
