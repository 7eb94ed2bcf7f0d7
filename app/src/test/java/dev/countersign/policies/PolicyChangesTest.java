package dev.countersign.policies;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.POLICY_CHANGES;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Project;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PolicyChangesTest extends GovernedProject {
    private static final String PROGRESS = "progress { projects total decided published failed finishedAt }";
    private static final String GATE = policy("gate", ANY_CHANGE, APPSEC);
    private static final String OTHER = policy("other", ANY_CHANGE, APPSEC);

    private JsonNode write(String... entries) {
        return owner.mutate(
                        "policyFileUpdate",
                        Map.of("projectPath", POLICIES, "path", Tenant.POLICY_PATH, "content", Samples.file(entries)),
                        "change { id " + PROGRESS + " }")
                .get("change");
    }

    private static JsonNode progress(Api api, JsonNode change) {
        return api.query("{ project(fullPath: \"acme/shop\") { policyChanges(id: %s) { nodes { %s } } } }"
                        .formatted(change.get("id"), PROGRESS))
                .findValue("progress");
    }

    private static String counts(JsonNode progress) {
        return "%s projects, %s open, %s decided, %s published, %s failed, %s"
                .formatted(
                        progress.get("projects"),
                        progress.get("total"),
                        progress.get("decided"),
                        progress.get("published"),
                        progress.get("failed"),
                        progress.get("finishedAt").isNull() ? "running" : "finished");
    }

    @Test
    void aChangeIsFinishedWhenItsMergeRequestsAreDecidedAndCountsOnlyWhatTheCallerMayRead() {
        tenant.project("acme/secret");
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.report("acme/secret", 1, "bo", "c1");
        policies();
        new Stored(tenant).settledDecisions();
        UUID shop = new Stored(tenant).project(SHOP).key();

        // No decision is stored on a merge request while it is locked.
        JsonNode change = tenant.inDatabase(tx -> {
            tx.sql()
                    .selectFrom(MERGE_REQUESTS)
                    .where(MERGE_REQUESTS.PROJECT_ID.eq(shop))
                    .forUpdate()
                    .fetch();
            JsonNode made = write(GATE);
            Tenant.soon()
                    .untilAsserted(() -> assertThat(counts(progress(owner, made)))
                            .isEqualTo("2 projects, 2 open, 1 decided, 0 published, 0 failed, running"));
            return made;
        });

        Tenant.soon()
                .until(() -> tenant.<Boolean>inDatabase(
                        tx -> !tx.sql().fetchExists(POLICY_CHANGES, POLICY_CHANGES.FINISHED_AT.isNull())));
        assertThat(counts(progress(owner, change)))
                .isEqualTo("2 projects, 2 open, 2 decided, 0 published, 0 failed, finished");
        assertThat(counts(progress(tenant.member("di", SHOP, "reporter"), change)))
                .startsWith("1 projects, 1 open, 1 decided");
        assertThat(counts(progress(tenant.member("ed", SHOP, "guest"), change))).startsWith("1 projects, 0 open");
    }

    @Test
    void aChangeWaitsUntilEachPublicationIsDoneOrHasFailed() {
        IntStream.rangeClosed(1, 3).forEach(iid -> tenant.report(SHOP, iid, "bo", "c1"));
        new Stored(tenant).settledDecisions();
        // Done, failing and owed. There is no host, so they are set aside; a decision wakes those with exactly 0
        // failures.
        tenant.inDatabase(tx -> tx.sql().execute("""
                insert into publications (id, connection_id, done, failures, retry_at)
                select id, id, (iid = 1)::int, (iid > 1)::int, now() + interval '10 years' from merge_requests where iid < 3"""));
        tenant.inDatabase(tx -> tx.sql().execute("""
                insert into publications (id, connection_id, failures, retry_at)
                select id, id, -1, now() + interval '10 years' from merge_requests where iid = 3"""));

        JsonNode change = write(GATE);
        new Stored(tenant).settledDecisions();
        assertThat(counts(progress(owner, change)))
                .isEqualTo("1 projects, 3 open, 3 decided, 1 published, 1 failed, running");

        tenant.inDatabase(tx -> tx.sql().execute("update publications set done = wanted where failures < 1"));
        assertThat(counts(progress(owner, change)))
                .isEqualTo("1 projects, 3 open, 3 decided, 2 published, 1 failed, finished");
    }

    @Test
    void aReorderHasNothingToDoAndTheSameTextIsNoChange() {
        tenant.report(SHOP, 1, "bo", "c1");
        write(GATE, OTHER);

        assertThat(counts(write(OTHER, GATE).get("progress")))
                .isEqualTo("0 projects, 0 open, 0 decided, 0 published, 0 failed, finished");
        assertThat(write(OTHER, GATE).isNull()).isTrue();
    }

    @Test
    void aProjectListsWhatBearsOnItNewestFirst() {
        write(GATE);
        tenant.link("acme/appsec", POLICIES);
        tenant.link(SHOP, POLICIES);
        JsonNode unlinked = owner.mutate("securityPolicyProjectUnassign", Map.of("fullPath", SHOP), "change { kind }");

        JsonNode listed = bo.query(
                "{ project(fullPath: \"acme/shop\") { policyChanges { nodes { kind namespacePath author } } } }");

        assertThat(unlinked.at("/change/kind").asString()).isEqualTo("UNLINK");
        assertThat(listed.findValuesAsString("kind")).containsExactly("UNLINK", "LINK", "FILE_UPDATE", "LINK");
        assertThat(listed.findValuesAsString("namespacePath")).containsExactly(SHOP, SHOP, POLICIES, "acme");
        assertThat(listed.findValuesAsString("author")).containsOnly("root");
    }

    @Test
    void oldChangesAreDropped() {
        Project policyProject = new Stored(tenant).project(POLICIES);
        tenant.inDatabase(tx -> {
            tx.sql()
                    .update(POLICY_CHANGES)
                    .set(POLICY_CHANGES.CREATED_AT, tx.now().minus(Duration.ofDays(31)))
                    .execute();
            for (int i = 0; i <= PolicyChanges.KEPT_FOR_EACH; i++) {
                PolicyChanges.start(tx, PolicyChange.Kind.FILE_UPDATE, policyProject, policyProject, "c" + i, Set.of());
            }
            return true;
        });

        assertThat(tenant.<List<String>>inDatabase(
                        tx -> tx.sql().fetch(POLICY_CHANGES).getValues(POLICY_CHANGES.COMMIT_SHA)))
                .hasSize(PolicyChanges.KEPT_FOR_EACH)
                .doesNotContain("c0")
                .doesNotContainNull();
    }
}
