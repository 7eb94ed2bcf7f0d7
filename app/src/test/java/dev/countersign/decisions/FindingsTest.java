package dev.countersign.decisions;

import static dev.countersign.reports.Gzip.gzip;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Samples.report;
import static dev.countersign.testing.Samples.sast;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class FindingsTest extends GovernedProject {
    @BeforeEach
    void requireApprovalForNewFindings() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
    }

    @Test
    void onlyWhatTheMergeBaseLacksIsNew() {
        tenant.report(SHOP, 1, "bo", "c1");
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.uploadOk(SHOP, "c1", sast("Old", "Injection"));
        assertThat(newFindings()).containsExactlyInAnyOrder("Old", "Injection");

        owner.uploadOk(SHOP, "base", sast("Old"));
        JsonNode violations = tenant.decided(SHOP, 1).get("policyViolations");
        assertThat(violations.get("newScanFinding").toString().replaceFirst("\"fingerprint\":\"\\w+\",", ""))
                .isEqualTo(
                        "[{\"name\":\"Injection\",\"severity\":\"CRITICAL\",\"reportType\":\"SAST\",\"path\":\"src/app.py\",\"line\":7}]");
        assertThat(violations.get("policies").toString())
                .isEqualTo("[{\"name\":\"findings\",\"reportType\":\"SCAN_FINDING\",\"status\":\"FAILED\"}]");
    }

    @Test
    void aGzippedReportThatCameBeforeItsMergeRequestCounts() {
        bo.uploadOk(SHOP, "C1", gzip(sast()));
        tenant.report(SHOP, 1, "bo", "c1");

        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aCleanUploadErasesNothingAndARepeatedOneAddsNothing() {
        tenant.report(SHOP, 1, "bo", "c1");
        bo.uploadOk(SHOP, "c1", sast("Injection"));
        bo.uploadOk(SHOP, "c1", sast("Injection"));
        bo.uploadOk(SHOP, "c1", sast());

        assertThat(newFindings()).containsExactly("Injection");
        JsonNode reports = bo.query(
                "{ project(fullPath: \"acme/shop\") { scanReports(sha: \"c1\") { nodes { findingCount uploadedBy { username } } } } }");
        assertThat(reports.findValuesAsString("findingCount")).containsExactly("1", "0");
        assertThat(reports.findValuesAsString("username")).containsOnly("bo");
    }

    @Test
    void aDeveloperCannotMakeAFindingOldByReportingItOnTheBase() {
        bo.uploadOk(SHOP, "base", sast("Injection"));
        tenant.report(SHOP, 1, "bo", "c1");
        bo.uploadOk(SHOP, "c1", sast("Injection"));

        assertThat(newFindings()).containsExactly("Injection");
        Api.Response refused = bo.upload("project=acme/shop&sha=base", sast("Injection"));
        assertThat(refused.status()).isEqualTo(403);
        assertThat(refused.error()).contains("maintainer");
    }

    @Test
    void everyToolOfTheBaseIsAwaitedUntilTheTimeout() {
        owner.uploadOk(SHOP, "base", sast());
        owner.uploadOk(SHOP, "base", report("sast", "kics", "success"));
        tenant.report(SHOP, 1, "bo", "c1");
        bo.uploadOk(SHOP, "c1", sast());
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString()).contains("Waiting", "sast (kics)");

        ana.mutate("mergeRequestUnapprove", Map.of("projectPath", SHOP, "iid", "1"));
        assertThat(errors()).containsExactly("SCANS_PENDING");
        TestServer.advanceClock(Duration.ofMinutes(61));

        assertThat(errors()).isNotEmpty().doesNotContain("SCANS_PENDING");
        assertThat(tenant.decided(SHOP, 1).get("approvalsLeft").asInt()).isEqualTo(1);
    }

    @Test
    void aFailedScanNeedsApprovalUntilItIsRunAgain() {
        tenant.report(SHOP, 1, "bo", "c1");
        bo.uploadOk(SHOP, "c1", report("sast", "semgrep", "failure"));
        assertThat(errors()).containsExactly("SCAN_NOT_SUCCEEDED");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        bo.uploadOk(SHOP, "c1", sast());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aFindingOnTheDefaultBranchComesOfAgeWithNoOtherEvent() {
        policies(policy(
                "overdue",
                NEW_CRITICAL.replace(
                        "[new_needs_triage]",
                        "[detected], vulnerability_age: {operator: greater_than, value: 30, interval: day}"),
                APPSEC));
        owner.uploadOk(SHOP, "base", sast("Old"));
        tenant.report(SHOP, 1, "bo", "c1");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        TestServer.advanceClock(Duration.ofDays(31));

        assertThat(Api.each(tenant.decided(SHOP, 1).at("/policyViolations/previousScanFinding"), "/name"))
                .containsExactly("Old");
    }

    @Test
    void plainListsStopAtAHundredAndTheConnectionHasTheRest() {
        tenant.report(SHOP, 1, "bo", "c1");
        bo.uploadOk(
                SHOP,
                "c1",
                sast(IntStream.range(0, 130).mapToObj(i -> "Finding " + i).toArray(String[]::new)));

        JsonNode violations = tenant.decided(SHOP, 1).get("policyViolations");
        assertThat(violations.get("newScanFinding")).hasSize(100);
        assertThat(violations.get("truncated").asBoolean()).isTrue();
        assertThat(violations.get("violationsCount").asInt()).isEqualTo(130);
        String cursor = tenant.read(SHOP, 1, "policyViolations { violations { pageInfo { endCursor } } }")
                .findValue("endCursor")
                .asString();
        assertThat(tenant.read(
                                SHOP,
                                1,
                                "policyViolations { violations(after: \"" + cursor
                                        + "\") { nodes { policyName kind finding { name } } } }")
                        .findValue("nodes"))
                .hasSize(30);
    }
}
