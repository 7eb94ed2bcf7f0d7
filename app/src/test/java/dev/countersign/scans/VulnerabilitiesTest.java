package dev.countersign.scans;

import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Samples.sarif;
import static dev.countersign.testing.Samples.sast;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class VulnerabilitiesTest extends GovernedProject {
    private JsonNode listed(String filter) {
        return bo.query("""
                { project(fullPath: "acme/shop") { vulnerabilities(first: 100, %s) { nodes { id name state dismissalReason
                  stateTransitions { nodes { state comment author { username } } } } } } }""".formatted(filter)).at("/project/vulnerabilities/nodes");
    }

    private List<String> states() {
        return listed("")
                .valueStream()
                .map(each ->
                        each.get("name").asString() + " " + each.get("state").asString())
                .sorted()
                .toList();
    }

    private String id(String name) {
        return listed("")
                .valueStream()
                .filter(each -> each.get("name").asString().equals(name))
                .findFirst()
                .orElseThrow()
                .get("id")
                .asString();
    }

    private void scanTip(String sha, byte[] report) {
        owner.uploadOk(SHOP, sha, report, "branch=main");
    }

    @Test
    void scansOfTheDefaultBranchDetectResolveAndReopen() {
        scanTip("t1", sast("A", "B", "C"));
        owner.mutate("vulnerabilityConfirm", Map.of("id", id("B")));
        owner.mutate(
                "vulnerabilityDismiss",
                Map.of("id", id("C"), "dismissalReason", "USED_IN_TESTS", "comment", "A fixture"));
        assertThat(states()).containsExactly("A DETECTED", "B CONFIRMED", "C DISMISSED");

        scanTip("t2", sast("B"));
        assertThat(states()).containsExactly("A RESOLVED", "B CONFIRMED", "C DISMISSED");

        owner.mutate("vulnerabilityResolve", Map.of("id", id("B")));
        scanTip("t3", sast("A", "B", "C"));
        assertThat(states()).containsExactly("A DETECTED", "B DETECTED", "C DISMISSED");
        JsonNode dismissed = listed("state: [DISMISSED], severity: [CRITICAL], reportType: [SAST]")
                .get(0);
        assertThat(dismissed.get("dismissalReason").asString()).isEqualTo("USED_IN_TESTS");
        assertThat(dismissed.at("/stateTransitions/nodes").toString())
                .isEqualTo("[{\"state\":\"DISMISSED\",\"comment\":\"A fixture\",\"author\":{\"username\":\"root\"}}]");
    }

    @Test
    void onlyASuccessfulScanOfTheNewestTipByTheSameToolResolves() {
        scanTip("t1", sast());
        scanTip("t2", sast("A"));

        owner.uploadOk(SHOP, "t1", sast(), "branch=main", "pipeline=again");
        scanTip("t3", Samples.report("sast", "semgrep", "failure"));
        scanTip("t3", Samples.report("sast", "kics", "success"));
        change(Map.of());
        owner.uploadOk(SHOP, "base", sast());
        owner.uploadOk(SHOP, "c1", sast("Not merged"), "branch=topic");

        assertThat(states()).containsExactly("A DETECTED");
    }

    @Test
    void anOlderCommitsPipelineThatFinishesLaterResolvesNothing() {
        owner.uploadOk(SHOP, "t2", sast("A"), "branch=main", "pipeline=20");
        owner.uploadOk(SHOP, "t1", sast(), "branch=main", "pipeline=9");
        assertThat(states()).containsExactly("A DETECTED");

        change(Map.of("baseSha", "t2", "baseAncestors", List.of("t1", "t0")));
        scanTip("t0", sast());
        assertThat(states()).containsExactly("A DETECTED");
    }

    @Test
    void aScanThatBearsOutSomeonesResolvingCountsForTheirOwnMergeRequests() {
        Api maintainer = tenant.member("di", SHOP, "maintainer");
        policies(policy("backlog", NEW_CRITICAL.replace("new_needs_triage", "detected"), APPSEC));
        scanTip("t1", sast("A"));
        tenant.report(SHOP, 1, "di", "c1");
        maintainer.mutate("vulnerabilityResolve", Map.of("id", id("A")));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        scanTip("t2", sast());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aSuppressionOnTheDefaultBranchDismissesUntilItIsRemoved() {
        scanTip("t1", sarif("rule!"));
        assertThat(states()).containsExactly("rule DISMISSED");

        scanTip("t2", sarif("rule"));
        assertThat(states()).containsExactly("rule DETECTED");
    }

    @Test
    void triageRedecidesOpenMergeRequestsButNotTheTriagersOwn() {
        Api maintainer = tenant.member("di", SHOP, "maintainer");
        policies(policy("backlog", NEW_CRITICAL.replace("new_needs_triage", "detected, confirmed"), APPSEC));
        scanTip("base", sast("Old"));
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.report(SHOP, 2, "di", "c2");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        Map<String, ?> dismissal = Map.of("id", id("Old"), "dismissalReason", "ACCEPTABLE_RISK");

        assertThat(bo.isDenied("vulnerabilityDismiss", dismissal)).isTrue();
        assertThat(new Tenant().owner().isDenied("vulnerabilityDismiss", dismissal))
                .isTrue();
        maintainer.mutate("vulnerabilityDismiss", dismissal);

        assertThat(List.of(tenant.status(SHOP, 1), tenant.status(SHOP, 2))).containsExactly("APPROVED", "PENDING");
        assertThat(tenant.audit()).endsWith("vulnerability.triage");
    }
}
