package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GiteaPreviewTest extends GiteaOrganization {
    @Test
    void aChangeOfAPolicyFileIsPreviewedInTheCommentForThoseWhoCanReadIt() {
        govern(policy("releases", "{type: any_merge_request, branches: [release], commits: any}"));
        tenant.group(org + "/hidden");
        tenant.project(org + "/hidden/vault");
        tenant.protect(org + "/hidden/vault", "main");
        tenant.report(org + "/hidden/vault", 5, "root", "c1");
        Pull waiting = open("topic");
        awaitStatus(waiting.head(), MAIN, "success", "");

        policies.commit(
                bo,
                "stricter",
                Tenant.POLICY_PATH,
                Samples.file(
                        policy("releases", "{type: any_merge_request, branches: [release], commits: any}"),
                        policy("\"@" + cy.login() + " <b>gate\"", ANY_CHANGE)));
        Pull proposal = policies.open(bo, "stricter", "main");

        awaitOneComment(
                proposal,
                "**Projects that enter a policy's scope:** 1\n",
                "**Open merge requests that would be blocked:** 1\n",
                "- `" + shop.fullName() + "!1`: `@" + cy.login() + " <b>gate` blocks it. ",
                ana.login());
        assertThat(proposal.comments().get(0).body()).doesNotContain("vault");
        assertThat(tenant.read(
                                policies.fullName(),
                                proposal.number(),
                                "policyPreview { verdictChanges { nodes { projectPath } } }")
                        .findValuesAsString("projectPath"))
                .containsExactlyInAnyOrder(shop.fullName(), org + "/hidden/vault");

        gitea.ok(gitea.admin(), "PATCH", policies.path(), Map.of("private", false));
        policies.commit(
                bo,
                "stricter",
                ".countersign/review.policy.yml",
                "{policy: {approval: [r]}, approval_rules: [{name: r, requires: {count: 1, users: [" + ana.login()
                        + "]}}]}");

        awaitOneComment(
                proposal,
                "since it is not private",
                "- `" + policies.fullName() + "!1`: `review.policy.yml` blocks it.\n");
        assertThat(proposal.comments().get(0).body()).doesNotContain("shop", "vault", ana.login());
    }
}
