package dev.countersign.scans;

import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Samples.sast;
import static dev.countersign.testing.Samples.sbom;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a change is compared with. */
class BaselineTest extends GovernedProject {
    private static final String NEW_GPL =
            "{type: license_finding, branch_type: protected, license_states: [newly_detected], licenses: {denied: [{name: GNU General Public License v3.0 only}]}}";
    private static final String PARTS = "policy_tuning: {scan_categories: {api: ['api/*'], web: ['web/*']}}";

    private void changing(String path) {
        change(Map.of("files", List.of(Map.of("path", path, "status", "MODIFIED"))));
    }

    private void complete() {
        cy.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "status", "SUCCESS"));
    }

    @Test
    void theNearestScannedAncestorStandsInForTheMergeBase() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        change(Map.of("baseAncestors", List.of("a1", "a2", "a3")));
        bo.uploadOk(SHOP, "c1", sast("Fixed since", "Old"));

        owner.uploadOk(SHOP, "a3", sast("Fixed since", "Old"));
        assertThat(newFindings()).isEmpty();
        owner.uploadOk(SHOP, "a2", sast("Old"));
        assertThat(newFindings()).containsExactly("Fixed since");
    }

    @Test
    void whatWasApprovedAndMergedIsAcceptedRisk() {
        policies(policy("findings", NEW_CRITICAL, APPSEC), policy("licences", NEW_GPL, APPSEC));
        tenant.report(SHOP, 2, "bo", "earlier");
        bo.uploadOk(SHOP, "earlier", sast("Accepted"));
        bo.uploadOk(SHOP, "earlier", sbom("gizmo@1.0 GPL-3.0-only"));
        change(Map.of("baseAncestors", List.of("earlier")));
        bo.uploadOk(SHOP, "c1", sast("Accepted"));
        bo.uploadOk(SHOP, "c1", sbom("gizmo@2.0 GPL-3.0-only"));
        assertThat(tenant.decided(SHOP, 1)
                        .at("/policyViolations/violationsCount")
                        .asInt())
                .isEqualTo(2);

        ana.mutate("mergeRequestApprove", approval(2, "earlier"));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("APPROVED");
        change(Map.of("iid", "2", "headSha", "earlier", "state", "MERGED"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        bo.uploadOk(SHOP, "earlier", sast("Slipped in afterwards"));
        bo.uploadOk(SHOP, "c1", sast("Slipped in afterwards"));
        assertThat(newFindings()).containsExactly("Slipped in afterwards");
    }

    @Test
    void whatWasMergedWithoutApprovalOrAsHarmlessIsNot() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        tenant.report(SHOP, 2, "bo", "forced");
        tenant.report(SHOP, 3, "bo", "decoy");
        bo.uploadOk(SHOP, "forced", sast("Forced in"));
        bo.uploadOk(
                SHOP,
                "decoy",
                new String(sast("Injection"), UTF_8).replace("Critical", "Low").getBytes(UTF_8));
        assertThat(List.of(tenant.status(SHOP, 2), tenant.status(SHOP, 3))).containsExactly("PENDING", "APPROVED");
        change(Map.of("iid", "2", "headSha", "forced", "state", "MERGED"));
        change(Map.of("iid", "3", "headSha", "decoy", "state", "MERGED"));

        change(Map.of("baseAncestors", List.of("forced", "decoy")));
        bo.uploadOk(SHOP, "c1", sast("Forced in", "Injection"));

        assertThat(newFindings()).containsExactlyInAnyOrder("Forced in", "Injection");
    }

    @Test
    void aLicenceRuleWaitsForAComponentListWhichIsNoDependencyScan() {
        policies(policy("licences", NEW_GPL, APPSEC));
        owner.uploadOk(SHOP, "base", sbom("core@1.0 MIT"));
        change(Map.of());
        bo.uploadOk(SHOP, "c1", Samples.report("dependency_scanning", "gemnasium", "success"));
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.uploadOk(SHOP, "c1", sbom("core@1.1 MIT", "gizmo@1.0 GPL-3.0-only"));
        assertThat(tenant.decided(SHOP, 1)
                        .at("/policyViolations/licenseScanning")
                        .toString())
                .isEqualTo("[{\"license\":\"GPL-3.0-only\",\"dependencies\":[\"gizmo\"]}]");

        policies(policy("dependencies", NEW_CRITICAL.replace("sast", "dependency_scanning"), APPSEC));
        change(Map.of("headSha", "c2"));
        bo.uploadOk(SHOP, "c2", sbom("core@1.1 MIT"));
        assertThat(errors()).containsExactly("SCANS_PENDING");
    }

    @Test
    void aCategoryThatWasNotRescannedIsKeptOnlyIfItsDeclaredPathsDidNotChange() {
        policies(policy("findings", NEW_CRITICAL, APPSEC, PARTS));
        owner.uploadOk(SHOP, "base", sast("Old"), "category=api");
        owner.uploadOk(SHOP, "base", sast(), "category=web");
        changing("README.md");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        changing("web/index.js");
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString())
                .contains("web")
                .doesNotContain("api");
        bo.uploadOk(SHOP, "c1", sast(), "category=web");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        policies(policy("findings", NEW_CRITICAL, APPSEC, PARTS), policy("declares nothing", NEW_CRITICAL, APPSEC));
        complete();
        assertThat(errors()).containsExactly("SCAN_REMOVED");
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString()).startsWith("declares nothing: ");
    }

    @Test
    void aCategoryWhosePathsChangeHasToBeScannedEvenIfItNeverWas() {
        policies(policy("findings", NEW_CRITICAL, APPSEC, PARTS));
        owner.uploadOk(SHOP, "base", sast(), "category=api");
        changing("web/index.js");
        assertThat(errors()).containsExactly("SCANS_PENDING");

        complete();
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString())
                .contains("category \"web\", whose paths it changes");
        bo.uploadOk(SHOP, "c1", sast(), "category=web");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aBaseThatIsPartlyScannedOrFailedIsFilledInFromItsAncestorUntilItsPipelineHasEnded() {
        policies(policy("findings", NEW_CRITICAL.replace("[sast]", "[]"), APPSEC));
        owner.uploadOk(SHOP, "a1", sast("Old"));
        owner.uploadOk(SHOP, "a1", Samples.report("dast", "zap", "success"), "category=retired");
        owner.uploadOk(SHOP, "base", Samples.report("sast", "semgrep", "failure"), "pipeline=5");
        change(Map.of("baseAncestors", List.of("a1")));
        bo.uploadOk(SHOP, "c1", sast("Old"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString()).contains("Waiting", "zap");

        owner.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "base", "status", "SUCCESS"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aFindingOfOneCategoryIsNotOldInAnotherAndEachHasItsOwnNearestScan() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        owner.uploadOk(SHOP, "a1", sast("Same path and rule"), "category=api");
        owner.uploadOk(SHOP, "base", sast(), "category=web");
        change(Map.of("baseAncestors", List.of("a1")));
        bo.uploadOk(SHOP, "c1", sast("Same path and rule"), "category=api");
        bo.uploadOk(SHOP, "c1", sast("Same path and rule"), "category=web");

        assertThat(newFindings()).hasSize(1);
    }

    @Test
    void anApprovalForOneTargetAcceptsNothingThatIsMergedIntoAnother() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        tenant.protect(SHOP, "stable");
        change(Map.of("iid", "2", "headSha", "earlier", "targetBranch", "stable"));
        bo.uploadOk(SHOP, "earlier", sast("Injection"));
        ana.mutate("mergeRequestApprove", approval(2, "earlier"));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("APPROVED");

        change(Map.of("iid", "2", "headSha", "earlier", "state", "MERGED"));
        change(Map.of("baseAncestors", List.of("earlier")));
        bo.uploadOk(SHOP, "c1", sast("Injection"));

        assertThat(newFindings()).containsExactly("Injection");
    }

    @Test
    void whatOnlyAnObservedPolicyWouldHaveBlockedIsAcceptedRisk() {
        policies(policy("gate", Samples.ANY_CHANGE, "user_approvers: [cy]"));
        owner.mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "OBSERVE"));
        tenant.project("security/own");
        tenant.writePolicy("security/own", Samples.file(policy("findings", NEW_CRITICAL, APPSEC)));
        tenant.link(SHOP, "security/own");
        tenant.report(SHOP, 2, "bo", "earlier");
        bo.uploadOk(SHOP, "earlier", sast("Accepted"));
        ana.mutate("mergeRequestApprove", approval(2, "earlier"));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("PENDING");

        change(Map.of("iid", "2", "headSha", "earlier", "state", "MERGED"));
        change(Map.of("baseAncestors", List.of("earlier")));
        bo.uploadOk(SHOP, "c1", sast("Accepted"));

        assertThat(newFindings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"cy, acme, 0", "ana, acme/appsec, 1"})
    void aMemberWhoLeavesJustBeforeTheMergeMattersOnlyIfTheyApproved(String username, String group, int stillNew) {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        tenant.report(SHOP, 2, "bo", "earlier");
        bo.uploadOk(SHOP, "earlier", sast("Injection"));
        ana.mutate("mergeRequestApprove", approval(2, "earlier"));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("APPROVED");
        Map<String, Object> merged = Tenant.mergeRequest(SHOP, 2, "bo", "earlier");
        merged.put("state", "MERGED");

        // In one request, so that no worker is likely to come between.
        Api.data(owner.graphql(Map.of(
                "query",
                "mutation($leaving: MemberRemoveInput!, $merged: MergeRequestUpsertInput!) { memberRemove(input: $leaving) { errors } mergeRequestUpsert(input: $merged) { errors } }",
                "variables",
                Map.of("leaving", Map.of("fullPath", group, "username", username), "merged", merged))));
        change(Map.of("baseAncestors", List.of("earlier")));
        bo.uploadOk(SHOP, "c1", sast("Injection"));

        assertThat(newFindings()).hasSize(stillNew);
    }
}
