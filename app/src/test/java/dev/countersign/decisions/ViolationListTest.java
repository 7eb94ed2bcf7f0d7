package dev.countersign.decisions;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Manual;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Statements;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ViolationListTest extends GovernedProject {
    private static final String PAY = "acme/pay/api";

    private JsonNode pci;

    @BeforeEach
    void openThreeChanges() {
        policies(policy("findings", NEW_CRITICAL, APPSEC), policy("gate", ANY_CHANGE, "user_approvers: [cy]"));
        tenant.group("acme/pay");
        addProject(PAY);
        pci = tenant.framework("acme", "PCI");
        tenant.label(PAY, pci);
        owner.uploadOk(SHOP, "base", Samples.sast());
        propose(SHOP, 1, "A", "B");
        propose(SHOP, 2);
        propose(PAY, 1, "C");
        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        List.of(SHOP, PAY).forEach(project -> tenant.decided(project, 1));
    }

    private void addProject(String path) {
        tenant.project(path);
        tenant.protect(path, "main");
        owner.uploadOk(path, "base", Samples.sast());
    }

    private void propose(String project, int iid, String... findings) {
        owner.uploadOk(project, "c" + iid, Samples.sast(findings));
        tenant.report(project, iid, "bo", "c" + iid);
        tenant.decided(project, iid);
    }

    private JsonNode acme(Api who, String selection) {
        return who.query("{ group(fullPath: \"acme\") { " + selection + " } }").get("group");
    }

    private List<String> counts(String arguments) {
        return acme(owner, "violationCounts(" + arguments + ") { nodes { name violations mergeRequests } }")
                .findValue("nodes")
                .valueStream()
                .map(each -> each.get("name").asString("none") + " " + each.get("violations") + " in "
                        + each.get("mergeRequests"))
                .toList();
    }

    private static List<String> awaiting(Api who, String arguments) {
        return who.query("{ mergeRequestsAwaitingMe" + arguments + " { nodes { iid project { fullPath } } } }")
                .findValue("nodes")
                .valueStream()
                .map(each -> each.at("/project/fullPath").asString() + "!"
                        + each.get("iid").asString())
                .toList();
    }

    @Test
    void theyAreCountedAndFilteredByEachDimension() {
        assertThat(counts("by: POLICY")).containsExactlyInAnyOrder("findings 3 in 2", "gate 3 in 3");
        assertThat(counts("by: POLICY, blocking: true")).containsExactly("findings 3 in 2", "gate 2 in 2");
        assertThat(counts("by: SEVERITY")).containsExactly("CRITICAL 3 in 2", "none 3 in 3");
        assertThat(counts("by: GROUP")).containsExactly("shop 4 in 2", "pay 2 in 1");
        assertThat(counts("by: FRAMEWORK, severity: [CRITICAL]")).containsExactly("PCI 1 in 1");
        assertThat(counts("by: GROUP, frameworkId: " + pci.get("id"))).containsExactly("pay 2 in 1");
        JsonNode gate = acme(owner, "violations(blocking: false) { nodes { policyId } }")
                .findValue("policyId");
        assertThat(counts("by: POLICY, policyId: " + gate)).containsExactly("gate 3 in 3");
        assertThat(counts("by: POLICY, frameworkId: \"nonsense\"")).isEmpty();
    }

    @Test
    void aPageGoesOnWhereTheLastEndedWhateverHasClosedSince() {
        String selection =
                " { count pageInfo { endCursor hasNextPage } nodes { policyName count mergeRequest { iid } } }";
        JsonNode first = acme(owner, "violations(first: 3)" + selection);
        change(Map.of("state", "CLOSED"));
        JsonNode rest = acme(owner, "violations(after: " + first.findValue("endCursor") + ")" + selection);

        assertThat(first.at("/violations/count").asInt()).isEqualTo(5);
        assertThat(first.findValuesAsString("iid")).containsExactly("1", "1", "2");
        assertThat(rest.findValuesAsString("policyName")).containsExactlyInAnyOrder("findings", "gate");
        assertThat(rest.findValue("hasNextPage").asBoolean()).isFalse();
        assertThat(owner.graphql(Map.of(
                                "query", "{ group(fullPath: \"acme\") { violations(after: \"MQ\") { count } } }"))
                        .text())
                .contains("must be a cursor");
    }

    @Test
    void nobodyIsShownOrCountedAProjectThatTheyMayNotRead() {
        Api local = tenant.member("local", "acme", "guest");
        tenant.addMember("local", PAY, "reporter");
        assertThat(acme(local, "violations { count } violationCounts(by: GROUP) { nodes { key } }")
                        .toString())
                .contains("\"count\":2", "acme/pay")
                .doesNotContain("shop");
    }

    @Test
    void whatAwaitsMeIsWhatMyApprovalWouldHelp() {
        assertThat(awaiting(cy, "")).containsExactly(SHOP + "!2", PAY + "!1");
        assertThat(awaiting(cy, "(fullPath: \"acme/pay\")")).containsExactly(PAY + "!1");
        assertThat(awaiting(bo, "")).isEmpty();
        assertThat(awaiting(new Tenant().user("cy"), "")).isEmpty();
        owner.mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "OBSERVE"));
        soon().untilAsserted(() -> assertThat(awaiting(cy, "")).isEmpty());
    }

    @Test
    void theStatementsDoNotGrowWithThePage() {
        IntStream.rangeClosed(1, 4).forEach(i -> {
            addProject("acme/p" + i);
            propose("acme/p" + i, 1, "D");
        });
        String mergeRequest = """
        { iid author { username } project { fullPath } decision { status policies { nodes { name } } } policyPreview { id } checks { __typename }
          reviews { nodes { user { username } } } waivers { count nodes { id } }
          approvalState { rules { eligibleApprovers { username } approvedBy { nodes { username } } } }
          policyViolations { newScanFinding { name } comparisonPipelines { source } comparedReports(side: SOURCE) { count } } }""";
        for (String list : List.of(
                "mergeRequests(first: SIZE) { nodes MR }",
                "violations(first: SIZE) { nodes { mergeRequest MR } }",
                "projects(first: SIZE, includeSubgroups: true) { nodes { mergeRequests(first: 2) { count nodes MR } } }")) {
            String selection = list.replace(
                    "MR", mergeRequest.replaceAll("(reviews|waivers|policies|approvedBy) \\{", "$1(first: 5) {"));
            int few = Statements.during(tenant, () -> acme(owner, selection.replace("SIZE", "2")));
            assertThat(few).isPositive();
            assertThat(Statements.during(tenant, () -> acme(owner, selection.replace("SIZE", "7"))))
                    .as(list)
                    .isEqualTo(few);
        }
    }

    @Test
    void pagesThatAreReadTogetherAreEachTheirOwn() {
        assertThat(acme(
                                owner,
                                "projects(includeSubgroups: true) { nodes { mergeRequests(first: 1) { count pageInfo { hasNextPage } nodes { iid project { fullPath } } } } }")
                        .toString())
                .contains(
                        "{\"count\":2,\"pageInfo\":{\"hasNextPage\":true},\"nodes\":[{\"iid\":\"1\",\"project\":{\"fullPath\":\""
                                + SHOP,
                        "{\"count\":1,\"pageInfo\":{\"hasNextPage\":false},\"nodes\":[{\"iid\":\"1\",\"project\":{\"fullPath\":\""
                                + PAY);
    }

    @Test
    void theManualsQueryWorks() throws IOException {
        assertThat(cy.query(Manual.examples("frontends.md", "graphql").get(0)).findValuesAsString("policyName"))
                .containsExactly("findings", "findings");
    }

    @Test
    void twoPreviewsOfOneMergeRequestKeepTheirOwnRows() {
        List<String> previews = Stream.of("one", "two")
                .map(name -> owner.mutate(
                        "policyPreviewCreate",
                        Map.of(
                                "fullPath",
                                "acme",
                                "files",
                                List.of(
                                        Map.of(
                                                "path",
                                                Tenant.POLICY_PATH,
                                                "content",
                                                name.equals("one")
                                                        ? Samples.file()
                                                        : "approval_policy: [{name: open, enabled: true, rules: ["
                                                                + ANY_CHANGE
                                                                + "], actions: [{type: require_approval, approvals_required: 0, user_approvers: [cy]}]}]"))),
                        "policyPreview { id }"))
                .map(made -> "policyPreview(id: " + made.findValue("id") + ") { verdictChanges { nodes { after } } }")
                .toList();
        JsonNode together = owner.query("{ a: %s b: %s }".formatted(previews.get(0), previews.get(1)));
        assertThat(together.get("a").findValuesAsString("after")).containsOnly("SKIPPED");
        assertThat(together.get("b").findValuesAsString("after")).containsOnly("APPROVED");
    }
}
