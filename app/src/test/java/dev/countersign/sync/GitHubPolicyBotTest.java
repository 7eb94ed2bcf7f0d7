package dev.countersign.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.github.FakeGitHub;
import dev.countersign.testing.Tenant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GitHubPolicyBotTest extends HostedPolicyBotContract<FakeGitHub> {
    @Override
    protected FakeGitHub newHost() {
        return new FakeGitHub();
    }

    @Test
    void nobodyButItsWriterCanChangeWhatAReviewSays() {
        shop.push(bo, "main", Map.of(".policy.yml", """
                policy: {approval: [a], disapproval: {requires: {users: [ana]}}}
                approval_rules:
                  - {name: a, options: {methods: {github_review_comment_patterns: [SAFE]}}, requires: {count: 1, users: [cy]}}
                """));
        importAcme();
        long number = open("topic");
        host.review(shop, number, cy, "APPROVED", "Not sure");
        rest();

        host.rewordLastReview(shop, number, bo, "SAFE");
        expect(number, HostStatus.State.PENDING, "Needs 1 approval");
        host.rewordLastReview(shop, number, cy, "Now SAFE");
        expect(number, HostStatus.State.SUCCESS, "satisfied");

        host.review(shop, number, ana, "COMMENTED", ":-1:");
        expect(number, HostStatus.State.FAILURE, "Disapproved by ana");
        host.rewordLastReview(shop, number, bo, ":+1:");
        expect(number, HostStatus.State.FAILURE, "Disapproved by ana, in a comment");
        assertThat(tenant.audit()).filteredOn("comment.edit_by_other"::equals).hasSize(2);
    }

    @Test
    void aPropertyAndAStatusAreFollowedAndANewPrefixTakesOverTheGate() {
        shop.push(bo, "main", Map.of(".policy.yml", """
                policy: {approval: [any, critical]}
                approval_rules:
                  - {name: any}
                  - name: critical
                    if: {custom_property_matches_any_of: {tier: [one]}, repository: {matches: [^acme/shop$]}}
                    requires: {conditions: {has_status: {statuses: [build]}}}
                """));
        importAcme();
        long number = open("topic");
        expect(number, HostStatus.State.SUCCESS, "satisfied");
        host.setProperty(shop, "tier", "one");
        expect(number, HostStatus.State.PENDING, "build: missing");

        tenant.owner()
                .mutate(
                        "hostConnectionUpdate",
                        Map.of(
                                "id",
                                connection.at("/hostConnection/id").asString(),
                                "settings",
                                Map.of("statusPrefix", "policy-bot")));
        Tenant.soon().until(() -> tenant.audit().contains("host.rename_status"));
        rest();
        assertThat(shop.merge(number, cy)).isFalse();

        host.postStatus(shop, bo, shop.head(number), "build", HostStatus.State.SUCCESS);
        rest();
        assertThat(shop.merge(number, cy)).isTrue();
        assertThat(tenant.audit()).doesNotContain("host.drift");
    }
}
