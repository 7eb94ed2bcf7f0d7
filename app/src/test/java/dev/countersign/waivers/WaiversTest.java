package dev.countersign.waivers;

import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WaiversTest extends WaivedProject {
    @Test
    void aWaiverHoldsFromItsGrantToItsEndWithNoOtherEvent() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        Map<String, String> waiver = ask(bo, asking("gate", "iid", "1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(listed("awaiting: GRANT")).containsExactly("STANDARD REQUESTED");

        sec.mutate("waiverGrant", waiver);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(summary(1)).startsWith("sec").contains("waived the policy until", "\"Accepted risk\"");
        assertThat(tenant.decided(SHOP, 1).get("approvalsLeft").asInt()).isZero();
        assertThat(tenant.read(
                                SHOP,
                                1,
                                "waivers { nodes { projectPath policies { name } subject { iid sha } request { user { username } } grant { user { username } } tokenIssuedBy { username } } }")
                        .toString())
                .containsSubsequence(SHOP, "gate", "\"iid\":\"1\"", "c1", "bo", "sec", "root");

        TestServer.advanceClock(Duration.ofHours(25));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(listed("")).containsExactly("STANDARD EXPIRED");
    }

    @Test
    void itIsOfOnePolicyOneHeadAndOneTarget() {
        policies(policy("gate", ANY_CHANGE, APPSEC), policy("other", ANY_CHANGE, APPSEC));
        tenant.protect(SHOP, "stable");
        tenant.report(SHOP, 2, "bo", "c1");
        waive("gate", "iid", "1");
        Map<String, String> late = ask(bo, asking("other", "iid", "1"));
        assertThat(outcomes()).containsExactlyInAnyOrder("gate APPROVED", "other PENDING");
        assertThat(tenant.decided(SHOP, 2).get("approvalsLeft").asInt()).isEqualTo(2);

        change(Map.of("targetBranch", "stable"));
        assertThat(outcomes()).containsExactlyInAnyOrder("gate PENDING", "other PENDING");
        change(Map.of("headSha", "c2"));
        assertThat(outcomes()).containsExactlyInAnyOrder("gate PENDING", "other PENDING");
        assertThat(sec.refusal("waiverGrant", late)).contains("no longer open with the head");
        assertThat(listed("")).containsOnly("STANDARD LAPSED");
    }

    @Test
    void grantingTakesASecondPersonWithAuthorityAtTheLink() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        Api local = tenant.member("local", SHOP, "owner");
        tenant.report(SHOP, 2, "sec", "c2");
        Map<String, String> bos = ask(bo, asking("gate", "iid", "1"));

        assertThat(cy.isDenied("waiverGrant", bos)).isTrue();
        assertThat(bo.refusal("waiverGrant", bos)).contains("your own");
        assertThat(local.refusal("waiverGrant", bos))
                .isEqualTo(
                        "BLOCKED_BY_POLICY: The waiver is of a policy that is linked to acme. Ask an owner of acme to grant it.");
        assertThat(sec.refusal("waiverGrant", ask(sec, asking("gate", "iid", "1"))))
                .contains("your own");
        assertThat(sec.refusal("waiverGrant", ask(bo, asking("gate", "iid", "2"))))
                .contains("an author");
        assertThat(List.of(tenant.status(SHOP, 1), tenant.status(SHOP, 2))).containsOnly("PENDING");
    }

    @Test
    void itStopsCountingWhenItsTwoPeopleTurnOutToBeOne() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        sec.mutate("waiverGrant", ask(cy, asking("gate", "iid", "1")));
        owner.mutate("userMerge", Map.of("username", "cy", "into", "sec"));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(summary(1)).endsWith("does not count, since sec both asked for it and granted it.");
    }

    @Test
    void oneThatWasGrantedBelowIsWorthNothingOnceThePolicyIsLinkedAbove() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        owner.mutate("securityPolicyProjectUnassign", Map.of("fullPath", "acme"));
        tenant.link(SHOP, POLICIES);
        tenant.member("local", SHOP, "owner").mutate("waiverGrant", ask(bo, asking("gate", "iid", "1")));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        tenant.link("acme", POLICIES);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(summary(1)).contains("before the policy was linked higher up");
    }

    @Test
    void revokingItOrBlockingItsGranterEndsIt() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        Map<String, String> revoking = Map.of("id", waive("gate", "iid", "1").get("id"), "reason", "Fixed");
        assertThat(cy.refusal("waiverRevoke", revoking)).startsWith("NOT_ALLOWED");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        bo.mutate("waiverRevoke", revoking);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        waive("gate", "iid", "1");
        owner.mutate("userBlock", Map.of("username", "sec"));
        owner.mutate("userUnblock", Map.of("username", "sec"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(listed("state: [REVOKED]")).hasSize(2);
    }

    @Test
    void aFindingIsWaivedInEveryChangeButItsGranters() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        tenant.report(SHOP, 2, "cy", "c2");
        tenant.report(SHOP, 3, "sec", "c3");
        owner.uploadOk(SHOP, "base", Samples.sast());
        owner.uploadOk(SHOP, "c1", Samples.sast("Injection"));
        owner.uploadOk(SHOP, "c2", Samples.sast("Injection", "Traversal"));
        owner.uploadOk(SHOP, "c3", Samples.sast("Injection"));
        waive(
                "findings",
                "finding",
                tenant.decided(SHOP, 1).findValue("fingerprint").asString());

        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(summary(1)).contains("waived the finding");
        assertThat(tenant.decided(SHOP, 2).findValue("newScanFinding").findValuesAsString("name"))
                .containsExactly("Traversal");
        assertThat(tenant.status(SHOP, 3)).isEqualTo("PENDING");
        assertThat(summary(3)).endsWith("since sec granted it and is an author of this change.");

        TestServer.advanceClock(Duration.ofHours(25));
        assertThat(newFindings()).containsExactly("Injection");
    }

    @Test
    void aLicenceIsWaivedForOneComponentOrForAllInEitherDialect() {
        policies(policy(
                "licences",
                "{type: license_finding, branch_type: protected, match_on_inclusion_license: true, license_types: [GPL-3.0-only], license_states: [newly_detected]}",
                APPSEC));
        RegoFiles.gate(
                tenant,
                POLICIES,
                "applies_to: merge_requests",
                "approve := true\nreject { input.snapshot.scans.source.components[_].licenses[_] == \"GPL-3.0-only\" }");
        owner.uploadOk(SHOP, "base", Samples.sbom("ok@1 MIT"));
        owner.uploadOk(SHOP, "c1", Samples.sbom("ok@1 MIT", "left@1 GPL-3.0-only", "right@1 GPL-3.0-only"));

        List.of("licences", "gate").forEach(policy -> waive(policy, "license", "gpl-3.0-only", "component", "left"));
        assertThat(outcomes()).containsExactlyInAnyOrder("licences PENDING", "gate REJECTED");
        assertThat(Api.texts(tenant.decided(SHOP, 1).findValue("dependencies"))).containsExactly("right");

        List.of("licences", "gate").forEach(policy -> waive(policy, "license", "GPL-3.0-only"));
        assertThat(outcomes()).containsExactlyInAnyOrder("licences APPROVED", "gate APPROVED");
    }

    @Test
    void itIsNotGrantedOnAPendingOrFailedScanAndDoesNotEndTheWaitForOne() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        Map<String, String> waiver = ask(bo, asking("findings", "iid", "1"));
        assertThat(sec.refusal("waiverGrant", waiver)).contains("nobody can see yet");
        owner.uploadOk(SHOP, "base", Samples.sast());
        owner.uploadOk(SHOP, "c1", Samples.report("sast", "semgrep", "failure"));
        assertThat(errors()).isNotEmpty().doesNotContain("SCANS_PENDING");
        assertThat(sec.refusal("waiverGrant", waiver)).contains("nobody can see yet");
        owner.uploadOk(SHOP, "c1", Samples.sast("Injection"));
        sec.mutate("waiverGrant", waiver);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        owner.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "pipeline", "2", "status", "RUNNING"));
        assertThat(summary(1)).contains("Waiting", "only an emergency waiver lifts");
    }

    @Test
    void itFollowsAnEditAndDoesNotPassToAnotherPolicyInTheSamePlace() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        waive("gate", "iid", "1");
        policies(policy("gate", ANY_CHANGE, "user_approvers: [cy]"));
        assertThat(outcomes()).containsExactly("gate APPROVED");
        policies(policy("another", ANY_CHANGE, APPSEC));
        assertThat(outcomes()).containsExactly("another PENDING");
        assertThat(summary(1)).endsWith("since sec granted it for a policy called \"gate\".");
    }

    @Test
    void aFindingsWaiverLiftsNoGraverOneWithTheSameFingerprint() {
        policies(policy("findings", NEW_CRITICAL.replace("[critical]", "[critical, low]"), APPSEC));
        owner.uploadOk(SHOP, "base", Samples.sast());
        owner.uploadOk(
                SHOP,
                "c1",
                new String(Samples.sast("Injection"), UTF_8)
                        .replace("Critical", "Low")
                        .getBytes(UTF_8));
        String fingerprint = tenant.decided(SHOP, 1).findValue("fingerprint").asString();
        waive("findings", "finding", fingerprint);
        tenant.report(SHOP, 2, "cy", "c2");
        owner.uploadOk(SHOP, "c2", Samples.sast("Injection"));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(tenant.decided(SHOP, 2).findValue("newScanFinding").findValuesAsString("fingerprint"))
                .containsExactly(fingerprint);
        assertThat(summary(2)).contains("up to low severity");
        assertThat(bo.refusal("waiverRequest", asking("findings", "finding", "no-such")))
                .contains("has a finding with the fingerprint");
    }

    @Test
    void aLicencesWaiverDoesNotHideItsComponentFromRego() {
        RegoFiles.gate(
                tenant,
                POLICIES,
                "applies_to: merge_requests",
                "approve := true\nreject { input.snapshot.scans.source.components[_].name == \"evil\" }");
        owner.uploadOk(SHOP, "c1", Samples.sbom("evil@1 GPL-3.0-only"));
        waive("gate", "license", "GPL-3.0-only");
        assertThat(outcomes()).contains("gate REJECTED");
    }

    @Test
    void aBypassIsAWaiverThatCanEndAndBeRevoked() {
        policies(policy("gate", ANY_CHANGE, APPSEC, "bypass_settings: {roles: [developer]}"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        Map<String, Object> bypass = new HashMap<>(Map.of(
                "projectPath",
                SHOP,
                "iid",
                "1",
                "reason",
                "Outage",
                "securityPolicyIds",
                tenant.read(SHOP, 1, "decision { policies { nodes { id } } }").findValuesAsString("id")));
        String id = cy.mutate("mergeRequestBypassSecurityPolicy", bypass, "mergeRequest { waivers { nodes { id } } }")
                .findValue("id")
                .asString();
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        sec.mutate("waiverRevoke", Map.of("id", id, "reason", "No outage"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        bypass.put("expiresAt", TestServer.now().plusSeconds(600).toString());
        cy.mutate("mergeRequestBypassSecurityPolicy", bypass);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        TestServer.advanceClock(Duration.ofMinutes(11));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(listed("")).containsExactly("BYPASS EXPIRED", "BYPASS REVOKED");
    }

    @Test
    void badRequestsAreExplained() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        Map.of(
                        asking("gate"), "exactly one of iid, finding and license",
                        asking("gate", "iid", "1", "finding", "f"), "exactly one",
                        asking("gate", "finding", "f", "component", "c"), "component goes only with license",
                        asking("gait", "iid", "1"), "These do: \"gate\"",
                        asking("gate", "iid", "1", "sha", "c0"), "is not the head",
                        asking("gate", "iid", "1", "reason", " "), "Give a reason",
                        asking("gate", "iid", "1", "expiresAt", "2020-01-01T00:00:00Z"), "in the future",
                        asking("gate", "iid", "1", "expiresAt", "2999-01-01T00:00:00Z"), "at most 365 days")
                .forEach((input, words) ->
                        assertThat(bo.refusal("waiverRequest", input)).contains(words));
        assertThat(listed("")).isEmpty();
    }

    @Test
    void aLicenceCannotBeWaivedForOneTargetAlone() {
        assertThat(bo.refusal("waiverRequest", asking("gate", "license", "MIT", "targetBranch", "main")))
                .contains("targetBranch only with iid");
    }
}
