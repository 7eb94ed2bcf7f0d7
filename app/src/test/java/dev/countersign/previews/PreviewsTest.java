package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEW_VERDICTS;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.db.DefaultSchema;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Ids;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jooq.Table;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PreviewsTest extends GovernedProject {
    private static final String GATE = policy("gate", ANY_CHANGE, "user_approvers: [cy]");
    private static final String VERDICTS =
            "count nodes { mergeRequest { iid } before after effect reasons { policyName blocks summary } }";
    private static final String RESULTS =
            "id finished percentDone warnings policyProjectPath scopeChanges { count nodes { projectPath enters leaves } }"
                    + " verdictChanges { " + VERDICTS + " } blockedMerges { " + VERDICTS + " }";

    private static Map<String, Object> draft(String fullPath, String path, String content) {
        return new HashMap<>(Map.of("fullPath", fullPath, "files", List.of(Map.of("path", path, "content", content))));
    }

    private static Map<String, Object> draft(String... entries) {
        return draft("acme", Tenant.POLICY_PATH, Samples.file(entries));
    }

    private JsonNode preview(Map<String, ?> input) {
        String id = owner.mutate("policyPreviewCreate", input, "policyPreview { id }")
                .findValue("id")
                .asString();
        return Tenant.soon()
                .until(() -> read(owner, id), found -> found.get("finished").asBoolean());
    }

    private static JsonNode read(Api api, String id) {
        return api.query("{ policyPreview(id: \"%s\") { %s } }".formatted(id, RESULTS))
                .get("policyPreview");
    }

    private static List<String> verdicts(JsonNode list) {
        return list.get("nodes")
                .valueStream()
                .map(each -> String.join(
                        " ",
                        each.findValue("iid").asString(),
                        each.get("before").asString(),
                        each.get("after").asString(),
                        each.get("effect").asString()))
                .toList();
    }

    private void merge(int iid) {
        Map<String, Object> input = Tenant.mergeRequest(SHOP, iid, "bo", "c" + iid);
        input.put("state", "MERGED");
        owner.mutate("mergeRequestUpsert", input);
    }

    /** Any insert, update or delete changes it, since a row that is written gets its transaction's id. */
    private Map<String, String> rowVersions() {
        return tenant.inDatabase(tx -> DefaultSchema.DEFAULT_SCHEMA.getTables().stream()
                .filter(table -> table.field("organization_id") != null)
                .map(Table::getName)
                // These are kept up in the background.
                .filter(
                        name -> !name.matches(
                                "policy_preview.*|policy_changes|access_tokens|.*_directory|.*(seal|checkpoint|evidence|chain).*"))
                .collect(toMap(
                        name -> name,
                        name -> String.valueOf(tx.sql()
                                .fetchValue("select count(*) || ' ' || sum(xmin::text::bigint) from " + name)))));
    }

    @Test
    void aSmallOneComesBackFinishedAndNothingElseIsWritten() {
        policies();
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.report(SHOP, 2, "bo", "c2");
        cy.mutate("mergeRequestApprove", approval(2, "c2"));
        Tenant.soon()
                .until(() -> tenant.inDatabase(
                        tx -> !tx.sql().fetchExists(PROJECTS, PROJECTS.DECIDED_VERSION.lt(PROJECTS.VERSION))));
        List.of(1, 2).forEach(iid -> tenant.decided(SHOP, iid));
        Map<String, String> before = rowVersions();

        JsonNode preview = owner.mutate(
                        "policyPreviewCreate",
                        draft(policy("gate", ANY_CHANGE, APPSEC + ", user_approvers: [cy, anna]")),
                        "policyPreview { " + RESULTS + " }")
                .get("policyPreview");

        assertThat(preview.get("finished").asBoolean()).isTrue();
        assertThat(preview.get("policyProjectPath").asString()).isEqualTo(POLICIES);
        assertThat(Api.texts(preview.get("warnings"))).containsExactly("There is no user \"anna\".");
        assertThat(preview.at("/scopeChanges/nodes").toString())
                .isEqualTo("[{\"projectPath\":\"acme/shop\",\"enters\":[\"gate\"],\"leaves\":[]}]");
        assertThat(verdicts(preview.get("verdictChanges")))
                .containsExactly("1 SKIPPED PENDING BLOCKS", "2 SKIPPED APPROVED NEITHER");
        assertThat(preview.findValue("summary").asString()).contains("ana");
        assertThat(rowVersions()).isEqualTo(before);
    }

    @Test
    void anEditedPolicyKeepsItsBypassesAndADeletedOneLetsGo() {
        String bypass = "bypass_settings: {users: [{id: 4}]}";
        policies(policy("gate", ANY_CHANGE, APPSEC, bypass));
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.report(SHOP, 2, "bo", "c2");
        String id = tenant.read(SHOP, 1, "decision { policies { nodes { id } } }")
                .findValue("id")
                .asString();
        cy.mutate(
                "mergeRequestBypassSecurityPolicy",
                Map.of("projectPath", SHOP, "iid", "1", "securityPolicyIds", List.of(id), "reason", "Outage"));

        assertThat(verdicts(preview(draft(policy("renamed", ANY_CHANGE, "user_approvers: [root]", bypass)))
                        .get("verdictChanges")))
                .isEmpty();

        JsonNode without = preview(draft());
        assertThat(verdicts(without.get("verdictChanges")))
                .containsExactly("1 APPROVED SKIPPED NEITHER", "2 PENDING SKIPPED UNBLOCKS");
        assertThat(without.at("/verdictChanges/nodes/1/reasons").toString()).contains("\"gate\"", "\"blocks\":false");
    }

    @Test
    void theMergesOfTheLastDaysAreJudgedOnTheReviewsThatTheyHad() {
        policies();
        merge(1);
        TestServer.advanceClock(Duration.ofDays(2));
        tenant.report(SHOP, 2, "bo", "c2");
        tenant.report(SHOP, 3, "bo", "c3");
        tenant.report(SHOP, 4, "bo", "c4");
        List.of(3, 4).forEach(iid -> cy.mutate("mergeRequestApprove", approval(iid, "c" + iid)));
        List.of(2, 3, 4).forEach(this::merge);
        // As a host allows.
        tenant.inDatabase(
                tx -> tx.sql()
                        .execute(
                                "update reviews set submitted_at = submitted_at + interval '1 hour', external_id = '7' where sha = 'c4'"));
        Map<String, Object> input = draft(GATE);

        assertThat(verdicts(preview(input).get("blockedMerges")))
                .containsExactly("1 SKIPPED PENDING BLOCKS", "2 SKIPPED PENDING BLOCKS", "4 SKIPPED PENDING BLOCKS");
        input.put("days", 1);
        policies(GATE);
        assertThat(verdicts(preview(input).get("blockedMerges")))
                .containsExactly("2 PENDING PENDING NEITHER", "4 PENDING PENDING NEITHER");
    }

    @Test
    void aLargeOneGoesOnAsAJobAndMissesNothing() {
        policies();
        int projects = PreviewTasks.PROJECTS_PER_BATCH + 1;
        int mergeRequests = PreviewTasks.MERGE_REQUESTS_PER_BATCH + 20;
        IntStream.range(1, projects).forEach(i -> tenant.project("acme/p" + i));
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.inDatabase(tx -> tx.sql().execute("""
                insert into merge_requests select (jsonb_populate_record(m, jsonb_build_object(
                    'id', gen_random_uuid(), 'iid', n, 'decision_id', null, 'decision_digest', null, 'decided_version', 0))).*
                from merge_requests m, generate_series(2, ?) n""", mergeRequests));

        JsonNode started = owner.mutate("policyPreviewCreate", draft(GATE), "policyPreview { id finished percentDone }")
                .get("policyPreview");
        assertThat(started.get("finished").asBoolean()).isFalse();
        assertThat(started.get("percentDone").asInt()).isLessThan(100);

        JsonNode done = Tenant.soon()
                .until(
                        () -> read(owner, started.get("id").asString()),
                        found -> found.get("finished").asBoolean());
        assertThat(done.get("percentDone").asInt()).isEqualTo(100);
        assertThat(done.at("/scopeChanges/count").asInt()).isEqualTo(projects);
        assertThat(done.at("/verdictChanges/count").asInt()).isEqualTo(mergeRequests);
    }

    @Test
    void aDraftThatCouldNotBeSavedIsRefusedInTheSameWords() {
        String broken = Samples.file(GATE.replace("enabled: true", "enabled: perhaps"));
        JsonNode saving = Api.data(owner.attempt(
                        "policyFileUpdate",
                        Map.of("projectPath", POLICIES, "path", Tenant.POLICY_PATH, "content", broken),
                        ""))
                .findValue("errors");

        JsonNode previewing = Api.data(
                        owner.attempt("policyPreviewCreate", draft("acme", Tenant.POLICY_PATH, broken), ""))
                .findValue("errors");

        assertThat(saving.toString()).contains("Line 3");
        assertThat(previewing.toString().replace(Tenant.POLICY_PATH + ": ", "")).isEqualTo(saving.toString());
        assertThat(owner.refusal("policyPreviewCreate", draft("acme", "policy.yml", "")))
                .contains("are read from", "not \"policy.yml\"");
        assertThat(owner.refusal(
                        "policyPreviewCreate",
                        Map.of("fullPath", "acme", "files", List.of(Map.of("path", Tenant.POLICY_PATH)))))
                .contains("cannot be deleted");
        Map<String, Object> tooLong = draft(GATE);
        tooLong.put("days", 366);
        assertThat(owner.refusal("policyPreviewCreate", tooLong)).contains("between 0 and 365");
    }

    @Test
    void itShowsOnlyWhatTheReaderMaySeeAndThenExpires() {
        policies(GATE);
        tenant.group("other");
        tenant.project("other/held");
        tenant.protect("other/held", "main");
        tenant.report("other/held", 7, "root", "c7");
        tenant.report(SHOP, 1, "bo", "c1");
        // As if it had been transferred out of acme on its host.
        UUID held = Ids.parse(Project.TYPE, tenant.projectId("other/held"));
        tenant.inDatabase(tx -> {
            Projects.redecide(tx, held);
            return tx.sql()
                    .execute(
                            "insert into policy_project_links (project_id, policy_id, namespace_id, held) select ?, policy_id, namespace_id, true from policy_project_links",
                            held);
        });
        JsonNode whole = preview(draft());
        String id = whole.get("id").asString();
        Api ownerOfAcme = tenant.member("di", "acme", "owner");

        assertThat(whole.findValuesAsString("count")).containsExactly("2", "2", "0");
        assertThat(read(ownerOfAcme, id).findValuesAsString("count")).containsExactly("1", "1", "0");
        assertThat(read(ownerOfAcme, id).toString()).doesNotContain("other/held");
        assertThat(read(bo, id).isNull()).isTrue();
        assertThat(owner.token(Map.of("permissions", List.of("PREVIEW_POLICY")))
                        .refusal("policyPreviewCreate", draft()))
                .contains("read_merge_request");

        TestServer.advanceClock(Preview.LIFE);
        assertThat(read(owner, id).isNull()).isTrue();
        Tenant.soon().until(() -> tenant.inDatabase(tx -> tx.sql().fetchCount(POLICY_PREVIEW_VERDICTS)) == 0);
    }
}
