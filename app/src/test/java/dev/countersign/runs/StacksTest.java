package dev.countersign.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.Tenant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class StacksTest extends StackedProject {
    private static final String AUTHORITY = "that is linked to acme. Ask an owner of acme to do it.";

    private Api keeper;

    @BeforeEach
    void addAnOwnerOfTheProjectAlone() {
        keeper = tenant.member("keeper", SHOP, "owner");
    }

    private JsonNode attachments() {
        return owner.query(
                        "{ project(fullPath: \"acme/shop\") { stack(name: \"LIVE\") { policies { unresolved attached { nodes { name } } } } } }")
                .findValue("policies");
    }

    @Test
    void sheddingAPolicyTakesAuthorityWhereItIsLinked() {
        gate("applies_to: runs, labels: ['autoattach:prod']", ONE_TO_CONFIRM);
        assertThat(attachments().findValues("name")).isEmpty();
        keeper.mutate("stackUpdate", stack(Map.of("labels", List.of("prod"))));
        keeper.mutate(
                "stackUpdate", stack(Map.of("labels", List.of("prod", "eu"), "workerPool", Map.of("name", "ours"))));

        assertThat(keeper.refusal("stackUpdate", stack(Map.of("labels", List.of("eu")))))
                .contains("out of the reach of the policy \"gate\"", AUTHORITY);
        assertThat(keeper.refusal("stackUpdate", stack(Map.of("autoDeploy", true))))
                .contains("skip the confirmation", AUTHORITY);
        assertThat(keeper.refusal(
                        "stackCreate", stack(Map.of("name", "b", "labels", List.of("prod"), "autoDeploy", true))))
                .contains(AUTHORITY);
        keeper.mutate("stackCreate", stack(Map.of("name", "b", "autoDeploy", true)));
        assertThat(keeper.refusal("stackUpdate", stack(Map.of("name", "b", "labels", List.of("prod")))))
                .contains(AUTHORITY);
        assertThat(keeper.refusal("stackDelete", stack(Map.of()))).contains(AUTHORITY);
        assertThat(keeper.refusal("projectDelete", Map.of("fullPath", SHOP))).contains(AUTHORITY);

        keeper.mutate("stackUpdate", stack(Map.of("labels", List.of(), "policies", List.of("gate"))));
        assertThat(keeper.refusal("stackUpdate", stack(Map.of("policies", List.of()))))
                .contains(AUTHORITY);
        String run = unconfirmed();
        owner.mutate("stackUpdate", stack(Map.of("policies", List.of())));
        assertThat(standing(run)).isEqualTo("UNCONFIRMED SKIPPED");

        assertThat(keeper.refusal("stackDelete", stack(Map.of()))).contains("runs that have not ended");
        step("runDiscard", run);
        keeper.mutate("stackDelete", stack(Map.of()));
        assertThat(read(run, "id").isNull()).isTrue();
    }

    @Test
    void soDoesChangingWhatAPolicyReads() {
        gate(EVERY_STACK, "approve if not input.stack.worker_pool.public");
        keeper.mutate("stackUpdate", stack(Map.of("labels", List.of("eu"), "description", "Ours")));
        assertThat(keeper.refusal("stackUpdate", stack(Map.of("workerPool", Map.of("name", "ours")))))
                .contains("worker_pool", AUTHORITY);

        owner.mutate("stackUpdate", stack(Map.of("workerPool", Map.of("name", "ours"))));
        keeper.mutate("stackUpdate", stack(Map.of("description", "")));
        String run = open("TRACKED", Map.of());
        assertThat(standing(run)).isEqualTo("QUEUED APPROVED");
        owner.mutate("stackUpdate", stack(Collections.singletonMap("workerPool", null)));
        assertThat(standing(run)).endsWith("no approval by the project's writers would change that.");

        keeper.mutate("projectUpdate", Map.of("fullPath", SHOP, "path", "store"));
        gate(EVERY_STACK, "approve if input.stack.repository != \"store\"");
        assertThat(keeper.refusal("projectUpdate", Map.of("fullPath", "acme/store", "path", "shop")))
                .contains("a project's path", AUTHORITY);
    }

    @Test
    void aNameMustStandForAPolicyAndFollowsItsRenaming() {
        gate("applies_to: runs", ONE_TO_CONFIRM);
        assertThat(keeper.refusal("stackUpdate", stack(Map.of("policies", List.of("gaet")))))
                .endsWith("These do: \"gate\".");
        assertThat(keeper.refusal("stackCreate", stack(Map.of("name", "Live")))).startsWith("ALREADY_EXISTS");
        keeper.mutate("stackUpdate", stack(Map.of("policies", List.of("gate"))));

        owner.mutate(
                "policyFileUpdate",
                RegoFiles.file(
                        POLICIES, "manifest.yml", "policies: [{file: gate.rego, name: door, applies_to: runs}]"));
        keeper.mutate("stackUpdate", stack(Map.of("policies", List.of("gate"))));
        assertThat(attachments().findValuesAsString("name")).containsExactly("door");

        gate("applies_to: runs, enabled: false", ONE_TO_CONFIRM);
        assertThat(attachments().toString()).isEqualTo("{\"unresolved\":[\"gate\"],\"attached\":{\"nodes\":[]}}");
        String run = open("TRACKED", Map.of());
        assertThat(standing(run)).isEqualTo("QUEUED SKIPPED");
        owner.mutate("policyFileDelete", Map.of("projectPath", POLICIES, "path", ".countersign/gate.rego"));
        assertThat(refusal("runStart", run)).contains("gate: The stack names it, and it has been deleted.");
    }

    @Test
    void aPolicyDecidesEitherRunsOrMerges() {
        gate(EVERY_STACK, "approve := false");
        change(Map.of());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");

        gate("applies_to: merge_requests", "approve := false");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(standing(open("TRACKED", Map.of()))).isEqualTo("QUEUED SKIPPED");
    }

    @Test
    void anotherOrganizationFindsNothing() {
        gate(EVERY_STACK, "sample := true");
        String run = open("TRACKED", Map.of());
        cy.mutate("runReview", approve(run));
        Api stranger = new Tenant().owner();

        assertThat(stranger.query("{ run(id: \"" + run + "\") { id } }")
                        .get("run")
                        .isNull())
                .isTrue();
        assertThat(stranger.isDenied("runReview", approve(run))).isTrue();
        assertThat(owner.get("/api/v1/export").status()).isEqualTo(200);
        tenant.delete();
    }
}
