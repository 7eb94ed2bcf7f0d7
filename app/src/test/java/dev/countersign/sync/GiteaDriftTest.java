package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Pull;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What an administrator undoes on a real Gitea comes back, and a branch does not get out from under its policy. */
class GiteaDriftTest extends GiteaOrganization {
    private static final String LOCKS =
            "    approval_settings: {block_branch_modification: true, prevent_pushing_and_force_pushing: true}\n";
    private static final String ON_MAIN = "{type: any_merge_request, branches: [main], commits: any}";

    private void assertShut(String rule) {
        JsonNode settings = shop.protections().get(rule);
        assertThat(settings.get("enable_push").asBoolean()).as("pushes").isFalse();
        assertThat(settings.get("unprotected_file_patterns").asString()).isEmpty();
        assertThat(settings.get("enable_status_check").asBoolean())
                .as("the status check")
                .isTrue();
        assertThat(settings.get("block_admin_merge_override").asBoolean()).isTrue();
        assertThat(Api.texts(settings.get("status_check_contexts")))
                .anyMatch(context -> context.startsWith("countersign: "));
    }

    @Test
    void everyWayOfWeakeningTheRuleIsUndoneAndRecordedAndWhatOthersSetStays() {
        shop.branch(bo, "develop");
        shop.protect(
                "main",
                Map.of(
                        "enable_push",
                        true,
                        "required_approvals",
                        2,
                        "enable_status_check",
                        true,
                        "status_check_contexts",
                        List.of("ci")));
        govern(policy("gate", ANY_CHANGE) + LOCKS);
        assertShut("main");

        for (Map<String, ?> weakening : List.<Map<String, ?>>of(
                Map.of("enable_push", true, "enable_force_push", true),
                Map.of("unprotected_file_patterns", "**"),
                Map.of("status_check_contexts", List.of("ci")),
                Map.of("block_admin_merge_override", false))) {
            asAdmin("PATCH", "/branch_protections/main", weakening);
            poll();
            assertShut("main");
        }
        assertThat(shop.protections().get("main").toString()).contains("\"required_approvals\":2", "\"ci\"");

        shop.protect("m*", Map.of("enable_push", true, "priority", -50));
        poll();
        assertThat(gitea.ok(gitea.admin(), "GET", shop.path() + "/branches/main", null)
                        .get("effective_branch_protection_name")
                        .asString())
                .isEqualTo("main");

        asAdmin("DELETE", "/branch_protections/main", null);
        asAdmin("PATCH", "", Map.of("default_branch", "develop"));
        poll();
        assertShut("main");
        assertThat(gitea.ok(gitea.admin(), "GET", shop.path(), null)
                        .get("default_branch")
                        .asString())
                .isEqualTo("main");
        assertThat(drifts())
                .containsExactly(
                        "PUSHES_ALLOWED",
                        "PUSHES_ALLOWED",
                        "STATUS_NOT_REQUIRED",
                        "STATUS_NOT_REQUIRED",
                        "RULE_DISPLACED",
                        "DEFAULT_BRANCH_CHANGED",
                        "RULE_DELETED");
        assertThat(holds()).as("nobody can accept what a policy forbids").isEmpty();
    }

    @Test
    void withoutSuchSettingsAnOwnerAtTheLinkCanAcceptWhatWasPutBack() {
        shop.branch(bo, "release/1");
        shop.protect("release/*", Map.of());
        govern(policy("gate", ANY_CHANGE));
        Runnable loosen = () -> {
            asAdmin("DELETE", "/branch_protections/release%2F*", null);
            asAdmin("PATCH", "/branch_protections/main", Map.of("enable_push", true));
            poll();
        };

        loosen.run();
        assertShut("release/*");
        assertShut("main");
        assertThat(holds()).containsExactly("PUSHES_OPENED main", "UNPROTECTED release/*");
        assertThat(tenant.member("di", shop.fullName(), "owner").refusal("heldBranchAccept", accepting("main")))
                .contains("Ask an owner of " + org);

        tenant.owner().mutate("heldBranchAccept", accepting("main"));
        tenant.owner().mutate("heldBranchAccept", accepting("release/*"));
        poll();
        loosen.run();
        assertThat(shop.protections()).containsOnlyKeys("main");
        assertThat(holds()).isEmpty();
        assertThat(project("gateCoverage { nodes { level branches { nodes { name reasons { code } } } } }")
                        .toString())
                .contains("DETECTED", "PUSHES_ALLOWED")
                .doesNotContain("release");
    }

    @Test
    void aRenamedBranchStaysBoundUntilThatIsAccepted() {
        govern(policy("gate", ON_MAIN));
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "gate");

        asAdmin("PATCH", "/branches/main", Map.of("name", "trunk"));
        poll();

        awaitStatus(pull.head(), "countersign: trunk", "pending", "gate");
        soon().untilAsserted(() ->
                assertThat(shop.protections().get("trunk").toString()).contains("countersign: trunk"));
        assertThat(pull.merge(bo)).isEqualTo(405);
        assertThat(holds()).containsExactly("RENAMED trunk");

        tenant.owner().mutate("heldBranchAccept", accepting("trunk"));
        awaitStatus(pull.head(), "countersign: trunk", "success", "No policy applies");
        assertThat(bypasses()).isEmpty();
    }

    @Test
    void aFormerDefaultBranchStaysBoundAndTheCheckGoesWithTheLastPolicy() {
        shop.branch(bo, "develop");
        shop.protect("main", Map.of("enable_status_check", true, "status_check_contexts", List.of("ci")));
        govern(policy("gate", "{type: any_merge_request, branch_type: default, commits: any}"));
        Pull pull = open("topic");

        asAdmin("PATCH", "", Map.of("default_branch", "develop"));
        poll();
        assertShut("develop");
        assertThat(holds()).containsExactly("DEFAULT_CHANGED main");
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        assertThat(project("gateCoverage { nodes { level branches { nodes { name } } } }")
                        .toString())
                .contains("ENFORCED", "develop", "main");

        tenant.owner().mutate("securityPolicyProjectUnassign", Map.of("fullPath", org));
        soon().untilAsserted(() -> assertThat(shop.protections().toString()).doesNotContain("countersign"));
        assertThat(Api.texts(shop.protections().get("main").get("status_check_contexts")))
                .containsExactly("ci");
        assertThat(shop.protections().get("develop").get("enable_status_check").asBoolean())
                .isFalse();
        assertThat(project("gateCoverage { nodes { level } }")
                        .findValue("level")
                        .asString())
                .isEqualTo("MISSING");
    }

    @Test
    void withWebhooksOffAllConvergesAndWhatGotPastIsRecorded() {
        shop.protect("main", Map.of("enable_push", true, "enable_force_push", true));
        govern(policy("gate", ANY_CHANGE));
        Runnable switchOffWebhooks = () -> gitea.ok(gitea.admin(), "GET", "/orgs/" + org + "/hooks", null)
                .forEach(hook -> gitea.ok(
                        gitea.admin(),
                        "DELETE",
                        "/orgs/" + org + "/hooks/" + hook.get("id").asString(),
                        null));
        switchOffWebhooks.run();
        Pull approved = open("approved");
        shop.commit(bo, "approved", "second.txt", "A second commit, so that a rebase brings two.");
        approved.approve(ana);
        Pull overwritten = open("overwritten");
        poll();
        switchOffWebhooks.run();
        awaitStatus(approved.head(), MAIN, "success", "satisfied");
        awaitStatus(overwritten.head(), MAIN, "pending", "gate");

        shop.postStatus(bo, overwritten.head(), MAIN, "success");
        Pull unseen = open("unseen");
        shop.postStatus(bo, unseen.head(), MAIN, "success");
        assertThat(unseen.merge(bo)).isEqualTo(200);
        shop.commit(cy, "main", "direct.txt", "Straight in");
        assertThat(approved.merge(bo, "rebase")).isEqualTo(200);
        poll();

        awaitStatus(overwritten.head(), MAIN, "pending", "gate");
        assertThat(tenant.owner()
                        .query("{ auditEvents(action: \"status.overwritten\") { nodes { details } } }")
                        .toString())
                .contains(bo.login());
        soon().untilAsserted(() ->
                assertThat(bypasses()).containsExactlyInAnyOrder("MERGE " + bo.login(), "PUSH " + cy.login()));

        shop.cloneAs(cy).sh("git reset -q --hard HEAD~1 && git push -qf origin main");
        soon().untilAsserted(() ->
                assertThat(bypasses()).hasSize(3).first().asString().startsWith("FORCE_PUSH"));
    }

    @Test
    void checksThatWereSwitchedOffDoNotComeOnWithOurs() {
        shop.protect("main", Map.of("enable_status_check", false, "status_check_contexts", List.of("old-ci")));
        govern(policy("gate", ANY_CHANGE));

        assertThat(Api.texts(shop.protections().get("main").get("status_check_contexts")))
                .containsExactly(MAIN);
        assertThat(tenant.owner()
                        .query("{ auditEvents(action: \"host.require_status\") { nodes { details } } }")
                        .toString())
                .contains("old-ci");
    }
}
