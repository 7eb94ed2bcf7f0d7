package dev.countersign.audit;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class AuditTrailTest extends GovernedProject {
    private JsonNode search(String filter) {
        return owner.query("{ auditEvents(" + filter
                        + ") { nodes { actor action target credential credentialId details } } }")
                .findValue("nodes");
    }

    @Test
    void aRefusalIsRecordedWithItsCredentialAndWithoutItsInput() {
        bo.isDenied("projectDelete", Map.of("fullPath", SHOP));
        bo.isDenied("hostConnectionCreate", Map.of("kind", "GITEA", "name", "x", "baseUrl", "x", "token", "a-secret"));
        ana.upload("project=acme%2Fshop&sha=c1", Samples.sast());
        owner.refusal("branchRuleCreate", Map.of("projectPath", SHOP, "name", "not a branch"));
        owner.refusal("projectDelete", Map.of("fullPath", POLICIES));

        JsonNode refusals = search("action: \"request.refuse\"");

        assertThat(refusals.valueStream()
                        .map(each -> String.join(
                                " ",
                                each.get("actor").asString(),
                                each.at("/details/operation").asString(),
                                each.get("target").asString())))
                .containsExactly(
                        "bo projectDelete acme/shop",
                        "bo hostConnectionCreate ",
                        "ana POST /api/v1/scan-reports acme/shop",
                        "root projectDelete security/policies");
        assertThat(refusals.toString())
                .contains("access token test", "delete_project", "Unlink it")
                .doesNotContain("a-secret");
        assertThat(search("credentialId: \"%s\""
                        .formatted(refusals.at("/0/credentialId").asString())))
                .hasSize(2);
    }

    @Test
    void theTrailIsSearchable() {
        TestServer.advanceClock(Duration.ofSeconds(2));
        Instant between = TestServer.now().minusSeconds(1);
        owner.mutate("memberRemove", Map.of("fullPath", "acme", "username", "cy"));

        assertThat(Api.each(search("action: \"member\", target: \"acme\", newestFirst: true, first: 2"), "/action"))
                .containsExactly("member.remove", "member.add");
        assertThat(search("actor: \"ROOT\", createdAfter: \"%s\"".formatted(between)))
                .hasSize(1);
        assertThat(Api.each(search("search: \"APPSEC\", createdBefore: \"%s\"".formatted(between)), "/action"))
                .containsExactly("group.create", "member.add");
        assertThat(search("search: \"%\"")).isEmpty();
    }

    private List<String> poolChanges() {
        return search("action: \"approver_pool\"")
                .valueStream()
                .map(each -> each.get("action").asString().replace("approver_pool.", "") + " "
                        + each.get("target").asString() + " "
                        + each.at("/details/usernames/0").asString())
                .toList();
    }

    @Test
    void enlargingOrEmptyingAGroupOfApproversIsRecorded() {
        policies(policy("gate", ANY_CHANGE, APPSEC));

        tenant.addMember("cy", "acme/appsec", "guest");
        tenant.addMember("cy", SHOP, "maintainer");
        owner.mutate("memberUpdate", Map.of("fullPath", "acme/appsec", "username", "cy", "role", "owner"));
        owner.mutate("memberRemove", Map.of("fullPath", "acme/appsec", "username", "cy"));
        owner.mutate("userBlock", Map.of("username", "ana"));

        assertThat(poolChanges()).containsExactly("enlarge gate cy", "empty gate ana");
    }

    @Test
    void soIsAChangeOfRoleThatAPolicyCounts() {
        tenant.project("acme/docs");
        policies(
                policy("roles", ANY_CHANGE, "role_approvers: [maintainer]"),
                policy("named", ANY_CHANGE, "user_approvers: [ana]"));

        tenant.addMember("bo", "acme/docs", "maintainer");
        tenant.addMember("ana", SHOP, "guest");
        tenant.addMember("cy", SHOP, "reporter");
        owner.mutate("memberUpdate", Map.of("fullPath", "acme", "username", "bo", "role", "owner"));

        assertThat(poolChanges()).containsExactly("enlarge roles bo", "enlarge named ana", "empty roles bo");
    }

    @Test
    void soIsLeavingFewerApproversThanAreRequired() {
        tenant.addMember("cy", "acme/appsec", "guest");
        policies(policy("gate", ANY_CHANGE, APPSEC).replace("required: 1", "required: 2"));

        owner.mutate("memberRemove", Map.of("fullPath", "acme/appsec", "username", "cy"));

        assertThat(poolChanges()).containsExactly("too_small gate cy");
    }

    @Test
    void oneRequestCannotFloodTheTrail() {
        Api narrow = bo.token(Map.of("permissions", List.of("UPLOAD_SCAN_REPORT")));

        narrow.graphql(Map.of(
                "query",
                IntStream.range(0, 50)
                        .mapToObj(i -> "a" + i + ": currentUser { id }")
                        .collect(joining(" ", "{", "}"))));

        assertThat(search("action: \"request.refuse\"")).hasSize(1);
    }
}
