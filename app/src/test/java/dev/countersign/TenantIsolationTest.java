package dev.countersign;

import static dev.countersign.db.Tables.AUDIT_EVENTS;
import static dev.countersign.db.Tables.USERS;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class TenantIsolationTest extends GovernedProject {
    /** They are read before the organization is known, or belong to no organization. */
    private static final List<String> SHARED_TABLES = List.of(
            "organization_directory",
            "token_directory",
            "webhook_directory",
            "issuer_directory",
            "scheduled_tasks",
            "scheduled_host_tasks",
            "operator_credential",
            "databasechangelog",
            "databasechangeloglock");

    private Tenant other;

    @BeforeEach
    void createASecondOrganizationWithTheSamePaths() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        other = new Tenant();
        other.group("acme");
        other.project(SHOP);
        other.protect(SHOP, "main");
    }

    @Test
    void theSecondSeesNothingOfTheFirst() {
        JsonNode seen = other.owner().query("""
                { users { nodes { username } } groups { count } projects { count } hostConnections { count }
                  appsec: group(fullPath: "acme/appsec") { id }
                  user(username: "ana") { id }
                  auditEvents(action: "policy.create") { count }
                  group(fullPath: "acme") { mergeRequests { count } members { count } approvalPolicies { count } }
                  project(fullPath: "acme/shop") { id number mergeRequest(iid: "1") { title } } }""");

        assertThat(Api.each(seen.at("/users/nodes"), "/username")).containsExactly("root");
        assertThat(seen.findValuesAsString("count")).containsExactly("1", "1", "0", "0", "0", "0", "0");
        assertThat(List.of(seen.get("appsec"), seen.get("user"), seen.at("/project/mergeRequest")))
                .allMatch(JsonNode::isNull);
        assertThat(seen.at("/project/id").asString()).isNotEqualTo(tenant.projectId(SHOP));
        assertThat(seen.at("/project/number").asInt())
                .as("numbers count nothing of other organizations")
                .isEqualTo(1);
    }

    @Test
    void theFirstsIdsAreWorthNothingInTheSecond() {
        String framework = tenant.framework("acme", "PCI").get("id").asString();
        String token = owner.query("{ currentUser { accessTokens { nodes { id } } } }")
                .findValue("id")
                .asString();
        List<String> before = tenant.audit();
        Api intruder = other.owner();

        assertThat(intruder.isDenied("branchRuleDelete", Map.of("id", mainRule)))
                .isTrue();
        assertThat(intruder.isDenied("branchRuleUpdate", Map.of("id", mainRule, "name", "x")))
                .isTrue();
        assertThat(intruder.isDenied("destroyComplianceFramework", Map.of("id", framework)))
                .isTrue();
        assertThat(intruder.isDenied("accessTokenRevoke", Map.of("id", token))).isTrue();
        assertThat(intruder.isDenied("organizationDelete", Map.of("slug", tenant.slug())))
                .isTrue();
        assertThat(intruder.isDenied(
                        "securityPolicyProjectAssign",
                        Map.of("fullPath", "acme", "securityPolicyProjectId", tenant.projectId(POLICIES))))
                .isTrue();
        assertThat(intruder.isDenied(
                        "projectUpdateComplianceFrameworks",
                        Map.of("projectId", tenant.projectId(SHOP), "complianceFrameworkIds", List.of())))
                .isTrue();
        assertThat(intruder.isDenied(
                        "projectUpdateComplianceFrameworks",
                        Map.of("projectId", other.projectId(SHOP), "complianceFrameworkIds", List.of(framework))))
                .isTrue();
        assertThat(tenant.audit()).isEqualTo(before);
    }

    @Test
    void workOnTheSamePathsChangesNothingInTheFirst() {
        List<String> before = tenant.audit();
        other.user("bo");
        Api otherAna = other.member("ana", "acme", "developer");
        other.report(SHOP, 1, "bo", "c1");
        otherAna.mutate("mergeRequestApprove", approval(1, "c1"));
        other.owner().uploadOk(SHOP, "c1", Samples.sast("Injection"));

        assertThat(other.status(SHOP, 1)).isEqualTo("SKIPPED");
        other.owner().mutate("projectDelete", Map.of("fullPath", SHOP));
        Api.operator().mutate("organizationDelete", Map.of("slug", other.slug()));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(owner.query("{ project(fullPath: \"acme/shop\") { scanReports { count } } }")
                        .findValue("count")
                        .asInt())
                .isZero();
        assertThat(tenant.audit()).isEqualTo(before);
    }

    @Test
    void theOperatorCannotReadOrChangeAnythingInside() {
        JsonNode seen = Api.operator().query("""
                { organization { id } currentUser { id } users { count } auditEvents { count } project(fullPath: "acme/shop") { id } }""");

        assertThat(seen.valueStream()).hasSize(5).allMatch(JsonNode::isNull);
        assertThat(Api.operator()
                        .query("{ groups { count } }")
                        .at("/groups/count")
                        .asInt())
                .isZero();
        assertThat(Api.operator().isDenied("groupCreate", Map.of("path", "mine")))
                .isTrue();
        assertThat(Api.operator().isDenied("accessTokenCreate", Map.of("username", "root", "name", "x")))
                .isTrue();
        assertThat(Api.operator()
                        .upload("project=acme/shop&sha=c1", Samples.sast())
                        .status())
                .isEqualTo(404);
        assertThat(owner.query("{ organizations { count } }")
                        .get("organizations")
                        .isNull())
                .isTrue();
    }

    @Test
    void everyOtherTableIsUnderForcedRowLevelSecurityAndKeyedByOrganization() {
        List<String> unguarded = tenant.inDatabase(tx -> tx.sql().fetch("""
                select relname from pg_class c
                where relkind = 'r' and relnamespace = 'public'::regnamespace
                  and not (relrowsecurity and relforcerowsecurity and not exists (
                      select from pg_index i join pg_attribute a on a.attrelid = c.oid and a.attnum = i.indkey[0]
                      where i.indrelid = c.oid and a.attname <> 'organization_id'))""").getValues(0, String.class));

        assertThat(unguarded).containsExactlyInAnyOrderElementsOf(SHARED_TABLES);
    }

    @Test
    void theDatabaseItselfKeepsTenantsApart() {
        UUID first = tenant.inDatabase(Tx::organizationId);

        assertThat(TestServer.bean(Transactions.class).<Integer>directory(sql -> sql.fetchCount(USERS)))
                .isZero();
        assertThat(other.<Integer>inDatabase(
                        tx -> tx.sql().execute("update namespaces set name = 'x' where organization_id = ?", first)))
                .isZero();
        assertThatThrownBy(() ->
                        other.inDatabase(tx -> tx.sql().execute("insert into last_numbers values (?, 'X', 1)", first)))
                .hasStackTraceContaining("row-level security");
        assertThatThrownBy(
                        () -> other.inDatabase(tx -> tx.sql().execute("alter table users no force row level security")))
                .hasStackTraceContaining("must be owner");
        assertThatThrownBy(() -> tenant.inDatabase(
                        tx -> tx.sql().deleteFrom(AUDIT_EVENTS).execute()))
                .hasStackTraceContaining("permission denied");
    }

    @Test
    void deletingAnOrganizationRemovesAllItsRowsAndTokens() {
        owner.uploadOk(SHOP, "base", Samples.sast("Old"));
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        tenant.decided(SHOP, 1);

        Api.operator().mutate("organizationDelete", Map.of("slug", tenant.slug()));

        assertThat(owner.graphql(Map.of("query", "{ __typename }")).status()).isEqualTo(401);
        assertThat(dev.countersign.db.DefaultSchema.DEFAULT_SCHEMA.getTables().stream()
                        .filter(table -> !SHARED_TABLES.contains(table.getName())))
                .allSatisfy(table -> assertThat(
                                tenant.<Integer>inDatabase(tx -> tx.sql().fetchCount(table)))
                        .as(table.getName())
                        .isZero());
    }
}
