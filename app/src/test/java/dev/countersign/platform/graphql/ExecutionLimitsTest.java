package dev.countersign.platform.graphql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.StrainedServer;
import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** A request is made slow by holding a lock that it needs. */
class ExecutionLimitsTest {
    private static final String TOO_LONG = "The request took longer than the time limit of 3s. ";

    private final StrainedServer.Organization organization = StrainedServer.organization();
    private final Api owner = organization.owner();

    private CompletableFuture<Api.Response> send(String document) {
        return CompletableFuture.supplyAsync(() -> owner.graphql(Map.of("query", document)));
    }

    /** The lock is held until the answer has come, so the statement that waits for it must have been cancelled. */
    private Api.Response withLocked(String table, String document) {
        return organization.inDatabase(tx -> {
            tx.sql().execute("lock table " + table);
            return send(document).orTimeout(60, TimeUnit.SECONDS).join();
        });
    }

    @Test
    void aQuerysStatementIsCancelledAndNoLaterFieldIsFetched() {
        Api.Response response = withLocked("emergency_groups", """
                { before: currentUser { username }
                  group(fullPath: "acme") { a: emergencyGroupPath b: emergencyGroupPath }
                  after: currentUser { username } }""");

        assertThat(Api.each(response.json().get("errors"), "/message"))
                .hasSize(2)
                .containsOnly(TOO_LONG + "Ask for less at a time.");
        assertThat(response.json().at("/data/before/username").asString()).isEqualTo("root");
        assertThat(response.json().at("/data/after").isNull()).isTrue();
    }

    @Test
    void aPagesStatementIsCancelled() {
        assertThat(withLocked(
                                "compliance_frameworks",
                                "{ group(fullPath: \"acme\") { complianceFrameworks { count } } }")
                        .error())
                .startsWith(TOO_LONG);
    }

    @Test
    void aBatchLoadersStatementIsCancelled() {
        String file = Samples.file(Samples.policy("gate", Samples.NEW_CRITICAL, "role_approvers: [maintainer]"));
        String id = owner.mutate("projectCreate", Map.of("groupPath", "acme", "path", "policies"), "project { id }")
                .at("/project/id")
                .asString();
        owner.mutate(
                "policyFileUpdate",
                Map.of("projectPath", "acme/policies", "path", Tenant.POLICY_PATH, "content", file));
        owner.mutate("securityPolicyProjectAssign", Map.of("fullPath", "acme", "securityPolicyProjectId", id));

        Api.Response response = withLocked(
                "policy_references",
                "{ group(fullPath: \"acme\") { approvalPolicies { nodes { unresolvedReferences } } } }");

        assertThat(response.error()).startsWith(TOO_LONG);
        assertThat(response.json().at("/errors/0/path/4").asString()).isEqualTo("unresolvedReferences");
    }

    @Test
    void aStartedMutationIsFinishedAndReportedAndTheNextIsNotStarted() {
        CompletableFuture<Api.Response> answer = organization.inDatabase(tx -> {
            tx.lock(tx.organizationId());
            CompletableFuture<Api.Response> sent = send("""
                    mutation {
                      first: groupCreate(input: {path: "first"}) { errors group { fullPath subgroups(first: 1) { count } } }
                      second: groupCreate(input: {path: "second"}) { errors }
                      __typename }""");
            Tenant.soon()
                    .pollInSameThread()
                    .until(() -> tx.sql()
                            .fetch("select 1 from pg_locks where locktype = 'advisory' and not granted")
                            .isNotEmpty());
            // The deadline is in real time, as the database's cancelling is.
            tx.sql().execute("select pg_sleep(?)", StrainedServer.TIME.toSeconds() + 1.5);
            return sent;
        });

        JsonNode json = answer.join().json();
        assertThat(json.at("/data/first/errors").toString()).isEqualTo("[]");
        assertThat(json.at("/data/first/group/fullPath").asString()).isEqualTo("first");
        assertThat(Api.each(json.get("errors"), "/path/0")).containsExactly("second");
        assertThat(json.at("/errors/0/message").asString()).isEqualTo(TOO_LONG + "This mutation was not started.");
        assertThat(owner.query("{ groups { nodes { path } } }").findValuesAsString("path"))
                .containsExactly("acme", "first");
    }

    @Test
    void aPayloadThatIsSlowToReadStillSaysThatTheMutationTookEffect() {
        Api.Response response = withLocked("vulnerabilities", """
                mutation { accessTokenCreate(input: {name: "kept"}) { errors token }
                  projectUpdate(input: {fullPath: "acme/shop", name: "Renamed"}) {
                    project { vulnerabilities(first: 1) { count } } errors } }""");

        assertThat(response.error()).startsWith(TOO_LONG + "The mutation itself ran");
        assertThat(response.json().at("/data/projectUpdate/errors").toString()).isEqualTo("[]");
        assertThat(response.json().at("/data/accessTokenCreate/token").asString())
                .isNotEmpty();
    }

    @Test
    void plainListsThatTurnOutLongAreStopped() {
        Api.Response response =
                send("{ __schema { types { fields { name description isDeprecated type { kind name } } } } }")
                        .join();

        assertThat(response.error()).contains("more fields than the cost limit of " + StrainedServer.COST);
        assertThat(response.json().get("errors")).hasSize(1);
    }
}
