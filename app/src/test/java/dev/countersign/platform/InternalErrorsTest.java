package dev.countersign.platform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Wherever a fault arises, the client gets an id, and the log has that id with the cause. */
@ExtendWith(OutputCaptureExtension.class)
class InternalErrorsTest {
    private final Api owner = StrainedServer.organization().owner();

    private Api.Response query(String document) {
        return owner.graphql(Map.of("query", document));
    }

    private static void assertOnlyAnId(Api.Response response, CapturedOutput log) {
        assertThat(response.error()).matches("Internal error [0-9a-f-]{36}");
        assertThat(response.text()).doesNotContain(StrainedServer.CAUSE, "Exception");
        String id = response.error().substring("Internal error ".length());
        assertThat(log.getAll()).containsPattern(id + "(.*\\R){0,8}.*" + StrainedServer.CAUSE);
    }

    @Test
    void inAField(CapturedOutput log) {
        assertOnlyAnId(
                StrainedServer.whileFailing(
                        "compliance_frameworks",
                        () -> query("{ group(fullPath: \"acme\") { complianceFrameworks { nodes { id } } } }")),
                log);
    }

    @Test
    void inAMutation(CapturedOutput log) {
        Map<String, ?> input = Map.of("namespacePath", "acme", "params", Map.of("name", "PCI"));

        assertOnlyAnId(
                StrainedServer.whileFailing(
                        "compliance_frameworks", () -> owner.attempt("createComplianceFramework", input, "")),
                log);
    }

    @Test
    void inABatchLoader(CapturedOutput log) {
        owner.mutate("mergeRequestUpsert", Tenant.mergeRequest("acme/shop", 1, "root", "c1"));

        Api.Response response = StrainedServer.whileFailing(
                "decisions",
                () -> query("{ project(fullPath: \"acme/shop\") { mergeRequest(iid: \"1\") { approvalsLeft } } }"));

        assertOnlyAnId(response, log);
        assertThat(response.json().at("/errors/0/path/2").asString()).isEqualTo("approvalsLeft");
    }

    @Test
    void inAValueThatDoesNotFitTheSchema(CapturedOutput log) {
        assertOnlyAnId(query("{ currentUser { " + StrainedServer.MISFIT_ALIAS + ": organizationRole } }"), log);
    }

    @Test
    void inARoute(CapturedOutput log) {
        Api.Response response = StrainedServer.whileFailing(
                "scan_reports", () -> owner.upload("project=acme/shop&sha=c1", Samples.sast()));

        assertThat(response.status()).isEqualTo(500);
        assertOnlyAnId(response, log);
    }

    @Test
    void inAFilter(CapturedOutput log) {
        Api.Response response = owner.post(
                "/api/v1/scan-reports", new byte[0], StrainedServer.FAULT_HEADER, "yes", "Accept", "text/html");

        assertThat(response.status()).isEqualTo(500);
        assertOnlyAnId(response, log);
    }

    @Test
    void whileATokenIsLookedUp(CapturedOutput log) {
        Api.Response response = StrainedServer.whileFailing("token_directory", () -> query("{ __typename }"));

        assertThat(response.status()).isEqualTo(500);
        assertOnlyAnId(response, log);
    }
}
