package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Which policy-bot files apply, on a real Gitea. */
class GiteaPolicyLookupTest extends GiteaOrganization {
    private static final String FILE = ".policy.yml";

    @Test
    void noRenameBranchOrDeletionOnTheHostLoosensWhatOthersRelyOn() {
        Repo shared = gitea.repository(org, ".github");
        Repo central = gitea.repository(org, "central");
        central.tag(bo, "v1", central.commit(bo, "main", FILE, needing("pinned")));
        shared.commit(bo, "main", "policy.yml", "remote: " + central.fullName() + "\nref: v1");
        policies.commit(bo, "main", ".countersign/shops.policy.yml", """
                policy: {approval: [any, shops]}
                approval_rules: [{name: any}, {name: shops, if: {repository: {matches: [/shop$]}}, requires: {count: 1, users: [CY]}}]
                """.replace("CY", cy.login()));
        importInto(tenant);
        tenant.link(org, policies.fullName());
        Pull pull = open("topic");
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "pending", "\"shops\"");

        gitea.ok(gitea.admin(), "PATCH", shared.path(), Map.of("name", "moved"));
        asAdmin("PATCH", "", Map.of("name", "store"));
        poll();
        String store = org + "/store";
        assertThat(outcomes(store, pull))
                .contains("shops.policy.yml PENDING", org + "/central/.policy.yml at v1 APPROVED");
        tenant.owner().mutate("heldPoliciesRelease", Map.of("projectPath", store));
        assertThat(tenant.status(store, pull.number())).isEqualTo("APPROVED");

        central.commit(bo, "lax", FILE, "");

        central.cloneAs(bo).sh("git push -q origin origin/lax:refs/heads/v1");
        poll();
        assertThat(tenant.decided(store, pull.number()).toString())
                .contains("more than one of a branch, a tag and a commit");

        gitea.ok(gitea.admin(), "DELETE", central.path(), null);
        Repo anew = gitea.repository(org, "central");
        anew.tag(
                bo,
                "v1",
                anew.commit(gitea.admin(), "first", FILE, needing("anew").replace(ana.login(), cy.login())));
        poll();
        poll();
        assertThat(tenant.decided(store, pull.number()).toString()).contains("anew");
    }

    @Test
    void aProtectedBranchWithNoFileTakesTheDefaultBranchsAndOnlyTheHostFillsItsTeams() {
        shop.branch(bo, "old");
        shop.protect("old", Map.of());
        shop.commit(bo, "main", FILE, needing("own").replace("users: [" + ana.login(), "teams: [" + org + "/appsec"));
        importInto(tenant);
        tenant.addMember(cy.login(), org + "/appsec", "developer");
        shop.commit(bo, "topic", "a.txt", "a");
        Pull pull = shop.open(bo, "topic", "old");
        pull.approve(cy);

        poll();
        awaitStatus(pull.head(), "countersign: old", "pending", ".policy.yml, as for main: Needs 1 approval");
        assertThat(tenant.decided(shop.fullName(), pull.number()).toString()).contains(cy.login() + "\",\"reason");
    }

    @Test
    void aBrokenSharedFileCanBeMendedWhereItIs() {
        Repo shared = gitea.repository(org, ".github");
        shared.commit(bo, "main", "policy.yml", "policy: 1");
        importInto(tenant);
        shared.commit(bo, "mend", "policy.yml", needing("shared"));

        awaitStatus(shared, shared.open(bo, "mend", "main").head(), MAIN, "pending", "admin permission");
    }

    @Test
    void theLookupGoesFromTheTargetBranchToTheSharedFileAndFollowsOnePointer() {
        Repo shared = gitea.repository(org, ".github");
        shared.commit(bo, "main", "policy.yml", needing("shared"));
        policies.commit(bo, "main", Map.of("strict.yml", needing("remote"), "on.yml", "remote: " + shop.fullName()));
        Repo foreign = gitea.repository(gitea.organization(bot, "other"), "policies");
        foreign.commit(gitea.admin(), "main", FILE, needing("foreign"));
        Map<String, String> files = Map.of(
                "own", needing("own"),
                "pointing", "remote: " + policies.fullName() + "\npath: strict.yml",
                "twice", "remote: " + policies.fullName() + "\npath: on.yml",
                "outside", "remote: " + foreign.fullName(),
                "broken", "policy: {approval: [missing]}");
        files.forEach((branch, text) -> shop.commit(bo, branch, FILE, text));
        importInto(tenant);
        awaitGate(shop, "main");

        // What the change itself brings plays no part.
        String head = shop.commit(bo, "topic", Map.of(FILE, "", "a.txt", "a"));
        Pull pull = shop.open(bo, "topic", "main");
        awaitStatus(
                head,
                MAIN,
                "pending",
                org + "/.github/policy.yml: Needs 1 approval from " + ana.login() + " for \"shared\"");
        assertThat(simulate(pull, "own").at("/children/0/children/0/name").asString())
                .isEqualTo("own");
        assertThat(simulate(pull, "twice").get("error").asString()).contains("Only one \"remote\" is followed");
        assertThat(simulate(pull, "outside").get("error").asString())
                .contains("not among this organization's repositories");
        assertThat(simulate(pull, "broken").get("error").asString()).contains("Line 1", "missing");
        assertThat(simulate(pull, "nowhere").get("error").asString()).contains("no branch");

        pull.retarget(bo, "pointing");
        awaitStatus(head, "countersign: pointing", "pending", "\"remote\"");
        policies.commit(bo, "stricter", "strict.yml", needing("changed"));
        Pull change = policies.open(bo, "stricter", "main");
        change.approve(ana);
        awaitStatus(policies, change.head(), MAIN, "success", "");
        assertThat(change.merge(bo)).isEqualTo(200);
        awaitStatus(head, "countersign: pointing", "pending", "\"changed\"");

        settings(Map.of("forceSharedPolicy", true));
        awaitStatus(head, "countersign: pointing", "pending", "\"shared\"");
    }

    @Test
    void aBrokenFileBlocksAllButItsMendingAndANewPrefixReplacesTheRequiredCheck() {
        shop.commit(bo, "main", FILE, "policy: {aproval: []}");
        importInto(tenant);
        awaitGate(shop, "main");
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "error", "It is not valid. Line 1");

        settings(Map.of("statusPrefix", "policy-bot"));
        soon().untilAsserted(() -> assertThat(
                        Api.texts(shop.protections().get("main").get("status_check_contexts")))
                .singleElement()
                .asString()
                .matches("policy.+bot: main"));

        shop.commit(
                bo,
                "mend",
                Map.of(
                        FILE,
                        "{policy: {approval: [owners]}, approval_rules: [{name: owners, requires: {codeowners: true}}]}"));
        Pull mending = shop.open(bo, "mend", "main");
        awaitStatus(mending.head(), "policy-bot: main", "pending", "admin permission");
        Gitea.User boss = gitea.user("boss");
        asAdmin("PUT", "/collaborators/" + boss.login(), Map.of("permission", "admin"));
        poll();
        mending.approve(boss);
        awaitStatus(mending.head(), "policy-bot: main", "success", "");
        assertThat(mending.merge(bo)).isEqualTo(200);
        awaitStatus(pull.head(), "policy-bot: main", "error", "no CODEOWNERS");

        shop.commit(bo, "owners", "CODEOWNERS", ".*\\\\.txt @" + ana.login());
        Pull owners = shop.open(bo, "owners", "main");
        owners.approve(boss);
        awaitStatus(owners.head(), "policy-bot: main", "success", "");
        assertThat(owners.merge(bo)).isEqualTo(200);
        awaitStatus(pull.head(), "policy-bot: main", "pending", "topic.txt from @" + ana.login());
        assertThat(drifts()).isEmpty();
    }

    @Test
    void aRenamedBranchStaysUnderAGroupsFileAndAMergeIsNotExcusedByThePolicyThatItBrings() {
        policies.commit(bo, "main", ".countersign/main.policy.yml", """
                policy: {approval: [main, any]}
                approval_rules:
                  - {name: any}
                  - {name: main, if: {targets_branch: {pattern: ^main$}, title: {matches: [topic]}}, requires: {count: 1, users: [ANA]}}
                """.replace("ANA", ana.login()));
        shop.commit(bo, "main", FILE, needing("own"));
        importInto(tenant);
        tenant.link(org, policies.fullName());
        awaitGate(shop, "main");

        shop.commit(bo, "lax", FILE, "");
        Pull lax = shop.open(bo, "lax", "main");
        awaitStatus(lax.head(), MAIN, "pending", "\"own\"");
        mergeWithTheRuleDeleted(lax);
        soon().untilAsserted(() -> assertThat(bypasses()).containsExactly("MERGE " + bo.login()));

        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "\"main\"");
        poll();
        asAdmin("PATCH", "/branches/main", Map.of("name", "trunk"));
        poll();
        assertThat(holds()).containsExactly("RENAMED trunk");
        awaitStatus(pull.head(), "countersign: trunk", "pending", "\"main\"");
    }

    private String needing(String rule) {
        return "{policy: {approval: [%s]}, approval_rules: [{name: %s, requires: {count: 1, users: [%s]}}]}"
                .formatted(rule, rule, ana.login());
    }

    private void settings(Map<String, ?> settings) {
        tenant.owner()
                .mutate(
                        "hostConnectionUpdate",
                        Map.of("id", connection.at("/hostConnection/id").asString(), "settings", settings));
    }

    private JsonNode simulate(Pull pull, String target) {
        return tenant.owner()
                .post(
                        "/api/simulate/" + shop.fullName() + "/" + pull.number(),
                        ("{\"base_branch\": \"" + target + "\"}").getBytes(UTF_8))
                .json();
    }

    private List<String> outcomes(String project, Pull pull) {
        return tenant.decided(project, pull.number())
                .at("/decision/policies/nodes")
                .valueStream()
                .map(policy -> policy.get("name").asString() + " "
                        + policy.get("status").asString())
                .toList();
    }
}
