package dev.countersign.policies;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PushBypassTest extends GovernedProject {
    private static final String NO_PUSHES =
            "approval_settings: {prevent_pushing_and_force_pushing: true, block_branch_modification: true}";

    private JsonNode push(String username, String kind) {
        return owner.query(
                        "{ project(fullPath: \"acme/shop\") { pushCheck(branch: \"main\", username: \"%s\", kind: %s) { allowed reasons } } }"
                                .formatted(username, kind))
                .at("/project/pushCheck");
    }

    @Test
    void everyPolicyThatPreventsPushingHasToNameThePusher() {
        int bot = owner.mutate("serviceAccountCreate", Map.of("username", "release"), "user { number }")
                .findValue("number")
                .asInt();
        tenant.addMember("release", SHOP, "maintainer");
        tenant.addMember("ana", SHOP, "maintainer");
        String lenient = policy(
                "lenient",
                ANY_CHANGE,
                APPSEC,
                NO_PUSHES,
                "bypass_settings: {service_accounts: [{id: " + bot
                        + "}], groups: [{full_path: acme/appsec}], roles: [developer]}");
        policies(lenient);

        assertThat(List.of(push("release", "PUSH"), push("ana", "PUSH")))
                .allMatch(check -> check.get("allowed").asBoolean());
        assertThat(tenant.audit()).endsWith("policy.push_bypass", "policy.push_bypass");
        assertThat(push("root", "PUSH").toString()).contains("lenient");
        assertThat(push("bo", "PUSH").get("reasons").toString())
                .as("the branch rule still holds")
                .contains("maintainer")
                .doesNotContain("lenient");
        assertThat(push("release", "DELETE").toString()).contains("forbids deleting");

        policies(lenient, policy("strict", ANY_CHANGE, APPSEC, NO_PUSHES));
        assertThat(Api.texts(push("release", "PUSH").get("reasons")))
                .singleElement()
                .asString()
                .contains("strict");
    }

    @Test
    void aReportedMergeThatWasBlockedIsRecordedAndCoverageSaysWhatHolds() {
        policies(policy("gate", "{type: any_merge_request, branches: [main], commits: any}", APPSEC));
        tenant.protect(SHOP, "docs");
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.report(SHOP, 2, "bo", "c2");
        ana.mutate("mergeRequestApprove", approval(2, "c2"));

        change(Map.of("state", "MERGED"));
        change(Map.of("iid", "2", "headSha", "c2", "state", "MERGED"));

        JsonNode group = bo.query("""
                { group(fullPath: "acme") { gateBypasses { nodes { projectPath kind iid reason } }
                    gateCoverage { nodes { level branches { nodes { name level reasons { code } } } } } } }""");
        assertThat(group.at("/group/gateBypasses/nodes"))
                .singleElement()
                .asString()
                .contains("acme/shop", "MERGE", "\"1\"", "1 approval from ana");
        assertThat(group.findValuesAsString("level")).containsExactly("DETECTED", "DETECTED", "MISSING");
        assertThat(group.findValuesAsString("code")).containsExactly("REPORTED_PROJECT", "NOT_COVERED");
    }
}
