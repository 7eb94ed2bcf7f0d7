package dev.countersign.sync;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.hosts.HostStatus.State.PENDING;
import static dev.countersign.hosts.HostStatus.State.SUCCESS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.fake.FakeHost;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** policy-bot's files and Rego, on every fake host. */
abstract class HostedPolicyBotContract<H extends FakeHost> extends FakeOrganization<H> {

    @Test
    void aRepositorysFileAsksReviewersOnceAndCountsWhatTheirWritersSaid() {
        shop.push(bo, "main", Map.of(".policy.yml", """
                policy: {approval: [review]}
                approval_rules:
                  - name: review
                    options: {invalidate_on_push: true, request_review: {enabled: true, mode: all-users}}
                    requires: {count: 1, teams: [acme/appsec], users: [bo, nobody]}
                """));
        importAcme();
        assertThat(shop.push(bo, "main", Map.of("direct", "x"))).isEmpty();
        long number = open("topic");
        expect(number, PENDING, "Needs 1 approval");
        assertThat(shop.requestedReviewers(number)).containsExactly("ana");

        host.server().forget();
        String remark = shop.comment(number, ana, "Looking");
        rest();
        assertThat(calls()).as("a comment that changes nothing").hasSizeLessThanOrEqualTo(2);
        shop.editComment(number, remark, bo, ":+1:");
        expect(number, PENDING, "Needs 1 approval");
        assertThat(tenant.audit()).containsOnlyOnce("comment.edit_by_other");
        shop.editComment(number, remark, ana, "Yes :+1:");
        expect(number, SUCCESS, "satisfied");

        shop.push(bo, "topic", Map.of("more", "x"));
        expect(number, PENDING, "Needs 1 approval");
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");
        assertThat(tenant.audit()).containsOnlyOnce("host.request_reviews");

        host.leaveTeam("acme", "appsec", ana);
        poll();
        expect(number, PENDING, "nobody can give one");
    }

    @Test
    void aPolicyProjectsFileIsScopedChecksCodeOwnersAndOutlivesItsBreaking() {
        shop.push(bo, "main", Map.of("CODEOWNERS", "* @cy\n/db/ @acme/appsec\n"));
        policies.push(
                bo,
                "main",
                Map.of(
                        ".countersign/owners.policy.yml",
                                "{policy: {approval: [a]}, approval_rules: [{name: a, requires: {codeowners: true}}]}",
                        ".countersign/manifest.yml", """
                        policies:
                          - {file: owners.policy.yml, name: Owners, policy_scope: {projects: {including: [{full_path: acme/shop}]}}}
                        """));
        importAcme();
        shop.push(bo, "topic", Map.of("db/a.sql", "x", "README", "x"));
        long number = shop.open(bo, "topic", "main");
        shop.comment(number, cy, ":+1:");
        rest();
        assertThat(shop.status(number)).isEmpty();

        tenant.link("acme", "acme/policies");
        expect(number, PENDING, "Owners: Needs 1 approval of db/a.sql from @acme/appsec");
        assertThat(tenant.<List<String>>inDatabase(
                        tx -> tx.sql().fetch(DECISIONS).getValues(DECISIONS.STATUS)))
                .as("while the comments were still to be read")
                .doesNotContain("ERROR");
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");

        policies.push(bo, "broken", Map.of(".countersign/owners.policy.yml", "policy: [oops]"));
        long broken = policies.open(bo, "broken", "main");
        rest();
        assertThat(policies.status(broken).orElseThrow().description()).contains("owners.policy.yml: Line 1");
        assertThat(policies.merge(broken, bo)).isFalse();
        policies.unprotect("main");
        assertThat(policies.push(bo, "main", Map.of(".countersign/owners.policy.yml", "policy: [oops]")))
                .isPresent();
        shop.unapprove(number, ana);
        poll();
        expect(number, PENDING, "Owners: Needs 1 approval");
        assertThat(project("securityPolicyLinks { errors }").toString())
                .contains(".countersign/owners.policy.yml: Line 1");
    }

    @Test
    void aRegoPolicyCountsTheHostsReviewsAndHoldsBackAChangeThatWouldBreakIt() {
        RegoFiles.provideOpa();
        policies.push(
                bo,
                "main",
                Map.of(
                        ".countersign/gate.rego",
                                "package spacelift\napprove if \"Security\" in input.reviews.current.approvals[_].session.teams",
                        ".countersign/gate_test.rego", "not a policy",
                        ".countersign/manifest.yml",
                                "policies: [{file: gate.rego, applies_to: merge_requests, teams: {Security: acme/guards}}]"));
        host.team("acme", "guards", ana, cy);
        importAcme();
        tenant.link("acme", "acme/policies");
        rest();
        assertThat(shop.push(bo, "main", Map.of("direct", "x"))).isEmpty();
        long number = open("topic");
        expect(number, PENDING, "gate.rego: Needs approval by cy.");
        shop.approve(number, ana);
        rest();
        expect(number, PENDING, "Needs approval by cy.");
        shop.approve(number, cy);
        expect(number, SUCCESS, "satisfied");
        shop.push(bo, "topic", Map.of("more", "x"));
        expect(number, PENDING, "Needs approval by cy.");

        Map.of("gate.rego", "approve if rand.intn(\"a\", 2)", "new.rego", "approve := true")
                .forEach((file, rules) -> {
                    policies.push(bo, file, Map.of(".countersign/" + file, "package spacelift\n" + rules));
                    long proposal = policies.open(bo, file, "main");
                    rest();
                    assertThat(policies.status(proposal).orElseThrow().description())
                            .contains(file.equals("new.rego") ? "does not list" : "gate.rego: Line 2, column 12");
                });
    }

    protected void importAcme() {
        connection = work.connect(host.connection());
        work.importFrom(connection, Map.of("namespace", "acme"));
        rest();
    }
}
