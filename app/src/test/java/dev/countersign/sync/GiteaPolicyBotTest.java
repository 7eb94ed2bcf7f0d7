package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Approving and disapproving under policy-bot's files, on a real Gitea. */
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
        soon().until(() -> tenant.audit().contains("host.request_reviews"));
        assertThat(requestedTeams(pull)).containsExactly("data");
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
    void aReviewIsDatedWhenItIsSubmittedAndSaysWhatItsPageDoes() {
        shop.commit(bo, "main", FILE, """
                policy: {approval: [review], disapproval: {requires: {users: [ANA, CY]}}}
                approval_rules: [{name: review, requires: {count: 1, users: [ANA]}}]
                """.replace("ANA", ana.login()).replace("CY", cy.login()));
        importInto(tenant);
        Pull pull = open("topic");
        var inline = List.of(Map.of("path", "topic.txt", "new_position", 1, "body", "Why?"));
        String draft = pull.path() + "/reviews/"
                + gitea.ok(
                                cy,
                                "POST",
                                pull.path() + "/reviews",
                                Map.of("event", "PENDING", "body", "Later", "comments", inline))
                        .get("id");
        nextSecond();
        gitea.ok(ana, "POST", pull.path() + "/reviews", Map.of("event", "COMMENT", "body", ":+1:"));
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        String copy = gitea.ok(ana, "GET", shop.path() + "/issues/" + pull.number() + "/timeline", null)
                .valueStream()
                .filter(entry -> entry.get("type").asString().equals("review")
                        && entry.get("body").asString().equals(":+1:"))
                .findFirst()
                .orElseThrow()
                .get("id")
                .asString();
        pull.editComment(ana, copy, "I take that back");
        awaitStatus(pull.head(), MAIN, "pending", "Needs 1 approval");
        pull.editComment(ana, copy, "After all :+1:");
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        gitea.ok(cy, "POST", draft, Map.of("event", "REQUEST_CHANGES", "body", "No"));
        awaitStatus(pull.head(), MAIN, "failure", "Disapproved by " + cy.login());
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        pull.editComment(
                cy, gitea.ok(cy, "GET", draft + "/comments", null).at("/0/id").asString(), "x[1:-1:2]");
        poll();
        assertThat(tenant.status(shop.fullName(), pull.number())).isEqualTo("APPROVED");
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
