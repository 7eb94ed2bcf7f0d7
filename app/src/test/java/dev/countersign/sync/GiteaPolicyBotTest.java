package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Samples;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** policy-bot's files, on a real Gitea. */
class GiteaPolicyBotTest extends GiteaOrganization {
    private static final String FILE = ".policy.yml";

    @Test
    void aPathRuleAsksItsTeamAndFollowsCommentsReviewsAndPushesUnderAGroupsPolicy() {
        Gitea.User dee = gitea.user("dee");
        String data = gitea.team(org, "data", "write", dee);
        shop.commit(bo, "main", FILE, """
                policy:
                  approval: [schema, the rest]
                  disapproval: {requires: {teams: [ORG/data, ORG/appsec]}}
                approval_rules:
                  - name: schema
                    if: {changed_files: {paths: [^db/]}}
                    options: {invalidate_on_push: true, request_review: {enabled: true, mode: teams}}
                    requires: {count: 1, teams: [ORG/data]}
                  - name: the rest
                """.replace("ORG", org));
        govern(policy("Every change", Samples.ANY_CHANGE));

        shop.commit(bo, "index", "db/orders.sql", "create index");
        Pull pull = shop.open(bo, "index", "main");
        awaitStatus(pull.head(), MAIN, "pending", "2 policies block");
        soon().untilAsserted(() -> assertThat(requestedTeams(pull)).containsExactly("data"));
        gitea.ok(bo, "DELETE", pull.path() + "/requested_reviewers", Map.of("team_reviewers", List.of("data")));

        pull.comment(cy, ":+1:");
        pull.comment(dee, "Fine by me :+1:");
        soon().untilAsserted(() ->
                assertThat(shop.statuses(pull.head()).get(MAIN).description()).startsWith("Every change: "));
        assertThat(rule(pull, "schema").toString())
                .contains("\"name\":\"changed_files\"", "\"result\":\"MET\"", "db/orders.sql")
                .contains("\"approvedBy\":{\"nodes\":[{\"username\":\"" + dee.login())
                .contains(cy.login() + "\",\"reason\":\"is not among the rule's approvers");
        assertThat(pull.merge(bo)).isEqualTo(405);
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        shop.commit(bo, "index", "db/orders.sql", "create unique index");
        awaitStatus(pull.head(), MAIN, "pending", "Needs 1 approval from the team " + org + "/data");
        assertThat(rule(pull, "schema").toString()).contains("approved before the push of");
        long review = pull.approve(dee);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        shop.commit(bo, "index", "db/orders.sql", "drop index");
        awaitStatus(pull.head(), MAIN, "pending", "Needs 1 approval");
        soon().until(() -> isDismissed(pull, review));
        assertThat(reviews(pull).filter(each -> each.get("dismissed").asBoolean()))
                .as("ana's is void for the file, and still counts for the group")
                .hasSize(1);
        pull.approve(dee);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        nextSecond();
        pull.comment(ana, ":-1: not during the freeze");
        awaitStatus(pull.head(), MAIN, "failure", "Disapproved by " + ana.login());
        assertThat(pull.merge(bo)).isEqualTo(405);
        pull.comment(ana, "It is over 👍");
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        gitea.ok(gitea.admin(), "DELETE", "/teams/" + data + "/members/" + dee.login(), null);
        poll();
        awaitStatus(pull.head(), MAIN, "pending", "nobody can give one");
        gitea.ok(gitea.admin(), "PUT", "/teams/" + data + "/members/" + dee.login(), null);
        poll();
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        assertThat(pull.merge(bo)).isEqualTo(200);
        assertThat(tenant.audit()).containsOnlyOnce("host.request_reviews", "host.dismiss_review");
        poll();
        assertThat(bypasses()).isEmpty();
    }

    @Test
    void aCommentCountsOnlyAsItsWriterLeftIt() {
        shop.commit(bo, "main", FILE, """
                policy:
                  approval: [review]
                  disapproval: {requires: {users: [ANA]}}
                approval_rules: [{name: review, requires: {count: 1, users: [ANA]}}]
                """.replace("ANA", ana.login()));
        importInto(tenant);
        awaitGate(shop, "main");
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "Needs 1 approval");

        String remark = pull.comment(ana, "Looking");
        pull.editComment(bo, remark, ":+1:");
        soon().untilAsserted(() -> assertThat(rule(pull, "review").toString())
                .contains("approved in a comment that " + bo.login() + " has edited"));
        assertThat(tenant.status(shop.fullName(), pull.number())).isEqualTo("PENDING");
        assertThat(tenant.owner()
                        .query("{ auditEvents(action: \"comment.edit_by_other\") { nodes { details } } }")
                        .findValuesAsString("by"))
                .containsExactly(bo.login());
        pull.editComment(ana, remark, "Looked :+1:");
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        String objection = pull.comment(ana, ":-1:");
        awaitStatus(pull.head(), MAIN, "failure", "Disapproved");
        pull.deleteComment(bo, objection);
        awaitStatus(pull.head(), MAIN, "failure", "changed or deleted since");
        pull.comment(ana, ":+1:");
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        nextSecond();
        String another = pull.comment(ana, ":-1:");
        awaitStatus(pull.head(), MAIN, "failure", "Disapproved");
        pull.deleteComment(ana, another);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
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
        asAdmin("DELETE", "/branch_protections/main", null);
        assertThat(lax.merge(bo)).isEqualTo(200);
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

    private JsonNode rule(Pull pull, String name) {
        return tenant.read(shop.fullName(), pull.number(), """
                        decision { policies(first: 5) { nodes { steps(kind: RULE, first: 5) { nodes {
                          name predicates { name result saw { values } }
                          approvals(first: 2) { nodes { rule { approvedBy { nodes { username } } discardedApprovals { nodes { username reason } } } } }
                        } } } } }""").findParents("predicates").stream()
                .filter(rule -> rule.get("name").asString().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private List<String> requestedTeams(Pull pull) {
        return reviews(pull)
                .filter(review -> review.get("state").asString().equals("REQUEST_REVIEW"))
                .map(review -> review.at("/team/name").asString(""))
                .toList();
    }

    private boolean isDismissed(Pull pull, long review) {
        return reviews(pull)
                .anyMatch(each -> each.get("id").asLong() == review
                        && each.get("dismissed").asBoolean());
    }

    private Stream<JsonNode> reviews(Pull pull) {
        return gitea.ok(gitea.admin(), "GET", pull.path() + "/reviews", null).valueStream();
    }

    /** Gitea keeps times to the second, and a disapproval stands only if it is later than the last approval. */
    private static void nextSecond() {
        long second = Instant.now().getEpochSecond();
        soon().until(() -> Instant.now().getEpochSecond() > second);
    }
}
