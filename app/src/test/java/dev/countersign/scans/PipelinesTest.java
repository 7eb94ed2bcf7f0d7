package dev.countersign.scans;

import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Samples.report;
import static dev.countersign.testing.Samples.sast;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PipelinesTest extends GovernedProject {
    @BeforeEach
    void openAMergeRequest() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
    }

    private void tell(String sha, String pipeline, String status) {
        owner.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", sha, "pipeline", pipeline, "status", status));
    }

    @Test
    void aRunningPipelineIsAwaitedEvenWithEveryReportIn() {
        tell("c1", "7", "RUNNING");
        bo.uploadOk(SHOP, "c1", sast(), "pipeline=7");
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString()).contains("the end of pipeline 7");

        assertThat(tenant.read(SHOP, 1, "mergeCheck(sha: \"c1\", askingPipeline: \"7\") { allowed }")
                        .findValue("allowed")
                        .asBoolean())
                .isTrue();
        assertThat(errors()).as("asking changes nothing for anyone else").containsExactly("SCANS_PENDING");
        assertThat(bo.refusal("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "status", "SUCCESS")))
                .contains("only a pipeline of their own");

        tell("c1", "7", "SUCCESS");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aPipelineThatOnlyUploadsIsAwaitedWhereTheBasesWasEnded() {
        owner.uploadOk(SHOP, "base", sast(), "pipeline=1");
        bo.uploadOk(SHOP, "c1", sast(), "pipeline=2");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        tell("base", "1", "SUCCESS");
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "status", "SUCCESS"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void endingWithoutAToolOfTheBaseIsARemovedScan() {
        owner.uploadOk(SHOP, "base", sast());
        owner.uploadOk(SHOP, "base", report("sast", "kics", "success"));
        bo.uploadOk(SHOP, "c1", sast(), "pipeline=2");
        tell("c1", "2", "SUCCESS");

        assertThat(errors()).containsExactly("SCAN_REMOVED");
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString()).contains("kics");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void theScansOfAStoppedBlockedOrEndlessPipelineNeedApprovalUntilAnotherRunsThem() {
        bo.uploadOk(SHOP, "c1", sast(), "pipeline=2");
        for (String status : List.of("FAILED", "CANCELED", "BLOCKED")) {
            tell("c1", "2", status);
            assertThat(errors()).as(status).containsExactly("SCAN_NOT_SUCCEEDED");
        }
        tell("c1", "2", "RUNNING");
        TestServer.advanceClock(Duration.ofMinutes(61));
        assertThat(errors()).containsExactly("SCAN_NOT_SUCCEEDED");

        bo.uploadOk(SHOP, "c1", sast(), "pipeline=3");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aToolThatFindsSeveralTypesSaysWhichItCovers() {
        policies(policy("findings", NEW_CRITICAL.replace("[sast]", "[sast, secret_detection]"), APPSEC));
        owner.uploadOk(
                SHOP, "base", report("secret_detection", "trivy", "success", "Token"), "covers=sast,secret_detection");
        bo.uploadOk(SHOP, "c1", report("sast", "trivy", "success"), "covers=sast,secret_detection");

        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void theScannerSarifStandsForAnySarifReport() {
        policies(policy("findings", NEW_CRITICAL.replace("[sast]", "[sarif]"), APPSEC));
        bo.uploadOk(SHOP, "c1", report("sast", "other", "success", "Not from SARIF"));
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.uploadOk(SHOP, "c1", Samples.sarif("injection"));
        assertThat(newFindings()).containsExactly("injection");
    }

    @Test
    void webIdeAndChildPipelinesAreIgnored() {
        bo.uploadOk(SHOP, "c1", sast(), "pipeline=2", "pipeline_source=webide");
        bo.mutate(
                "pipelineUpdate",
                Map.of("projectPath", SHOP, "sha", "c1", "pipeline", "2", "source", "webide", "status", "SUCCESS"));
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.uploadOk(SHOP, "c1", sast("Injection"), "pipeline=3", "pipeline_source=parent_pipeline");
        bo.uploadOk(SHOP, "c1", sast(), "pipeline=4", "pipeline_source=push");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void neitherTheOrderOfUploadsNorRepeatingThemChangesAnything() {
        Random random = new Random(3);
        for (int round = 0; round < 6; round++) {
            List<BiConsumer<String, String>> events = new ArrayList<>();
            for (int i = 0; i < 5; i++) {
                byte[] report = report(
                        "sast",
                        "tool" + random.nextInt(2),
                        random.nextInt(6) == 0 ? "failure" : "success",
                        random.ints(random.nextInt(4), 0, 6)
                                .mapToObj(n -> "Finding " + n)
                                .toArray(String[]::new));
                String pipeline = "p" + random.nextInt(3);
                boolean onBase = i < 2;
                events.add((base, head) -> owner.uploadOk(SHOP, onBase ? base : head, report, "pipeline=" + pipeline));
                events.add((base, head) -> tell(onBase ? base : head, pipeline, "SUCCESS"));
            }
            List<JsonNode> outcomes = new ArrayList<>();
            for (int order = 0; order < 2; order++) {
                int iid = 10 + 2 * round + order;
                String base = "base" + iid;
                String head = "head" + iid;
                change(Map.of("iid", String.valueOf(iid), "headSha", head, "baseSha", base));
                Collections.shuffle(events, random);
                events.forEach(event -> event.accept(base, head));
                JsonNode decided = tenant.decided(SHOP, iid);
                List<String> audit = tenant.audit();

                events.forEach(event -> event.accept(base, head));
                assertThat(tenant.decided(SHOP, iid)).isEqualTo(decided);
                assertThat(tenant.audit()).isEqualTo(audit);
                outcomes.add(decided);
            }
            assertThat(outcomes.get(1)).as("round %d", round).isEqualTo(outcomes.get(0));
        }
    }

    @Test
    void violationsComeWithTheirRulePlaceAndThePipelinesCompared() {
        policies(
                policy("findings", Samples.ANY_CHANGE + ", " + NEW_CRITICAL, APPSEC),
                policy("other", Samples.ANY_CHANGE, APPSEC));
        owner.uploadOk(SHOP, "base", sast("Old"), "pipeline=1");
        bo.uploadOk(SHOP, "c1", sast("Old", "Injection"), "pipeline=2");
        tenant.decided(SHOP, 1);

        JsonNode details = tenant.read(SHOP, 1, """
                policyViolations { all: violations { count } other: violations(policyName: "other") { count } low: violations(severity: [LOW]) { count }
                  found: violations(kind: [NEW_FINDING], reportType: [SAST]) { nodes { policyName rules finding { path line identifiers } } }
                  comparisonPipelines { reportType source target } comparedReports(side: TARGET) { nodes { sha uploadedBy { username } } } }""");

        assertThat(details.findValuesAsString("count")).containsExactly("3", "1", "0");
        assertThat(details.findValue("found").get("nodes").toString())
                .isEqualTo(
                        "[{\"policyName\":\"findings\",\"rules\":[2],\"finding\":{\"path\":\"src/app.py\",\"line\":7,\"identifiers\":[\"Injection\"]}}]");
        assertThat(details.findValue("comparisonPipelines").toString())
                .isEqualTo("[{\"reportType\":\"SCAN_FINDING\",\"source\":[\"2\"],\"target\":[\"1\"]}]");
        assertThat(details.findValue("comparedReports").toString()).contains("\"base\"", "\"root\"");
    }
}
