package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class LinkRepairTest extends GovernedProject {
    private static final String RESYNCED = "linksAdded linksRemoved projectsRedecided";

    private Stored stored;

    /** acme/shop has lost its link, security/tool has one that it should not, and acme/old has a held one. */
    @BeforeEach
    void damageTheLinks() {
        stored = new Stored(tenant);
        tenant.project("security/tool");
        tenant.project("acme/old");
        policies(policy("gate", ANY_CHANGE, APPSEC, "policy_scope: {projects: {excluding: [{type: archived}]}}"));
        Project old = stored.project("acme/old");
        UUID shop = stored.project(SHOP).key();
        UUID tool = stored.project("security/tool").key();
        tenant.inDatabase(tx -> {
            // With no caller, as when it happens on a host.
            Projects.setArchived(tx, old, true);
            return tx.sql()
                    .update(POLICY_PROJECT_LINKS)
                    .set(POLICY_PROJECT_LINKS.PROJECT_ID, tool)
                    .where(POLICY_PROJECT_LINKS.PROJECT_ID.eq(shop))
                    .execute();
        });
        tenant.report(SHOP, 1, "bo", "c1");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");
    }

    private JsonNode check() {
        return owner.query("{ organization { policyLinkCheck { checkedAt lastAdded lastRemoved totalRepairs } } }")
                .findValue("policyLinkCheck");
    }

    private List<Integer> resync(String path, String relationship) {
        JsonNode counts = owner.mutate(
                "resyncSecurityPolicies", Map.of("fullPath", path, "relationship", relationship), RESYNCED);
        return Stream.of(RESYNCED.split(" "))
                .map(field -> counts.get(field).asInt())
                .toList();
    }

    @Test
    void thePeriodicCheckRepairsCountsAndLeavesHoldsAlone() {
        long held = stored.project("acme/old").version();
        assertThat(check().get("checkedAt").isNull()).isTrue();

        TestServer.advanceClock(Duration.ofMinutes(61));

        JsonNode check = Tenant.soon()
                .until(this::check, state -> !state.get("checkedAt").isNull());
        assertThat(check.toString()).contains("\"lastAdded\":1,\"lastRemoved\":1,\"totalRepairs\":2");
        assertThat(stored.links())
                .containsExactlyInAnyOrder("gate on acme/shop from acme", "gate on acme/old from acme, held");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(stored.project("acme/old").version()).isEqualTo(held);
        assertThat(tenant.audit()).containsOnlyOnce("policy_link.repair");
        assertThat(bo.query("{ organization { policyLinkCheck { totalRepairs } } }")
                        .findValue("policyLinkCheck")
                        .isNull())
                .isTrue();
    }

    @Test
    void aResyncRepairsTheLinksThatItIsAskedAboutAndDecidesAgain() {
        assertThat(owner.query("""
                { group(fullPath: "acme") { approvalPolicies { nodes { applicability(projectPath: "acme/shop") { applies code } } } } }""").findValue("applicability").toString())
                .isEqualTo("{\"applies\":false,\"code\":\"OUT_OF_STEP\"}");

        assertThat(resync(SHOP, "DIRECT")).containsExactly(0, 0, 1);
        assertThat(resync(SHOP, "INHERITED")).containsExactly(1, 0, 1);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(resync("acme", "DIRECT")).containsExactly(0, 1, 2);

        long version = stored.project(SHOP).version();
        assertThat(resync("acme", "DESCENDANT")).containsExactly(0, 0, 2);
        assertThat(stored.project(SHOP).version()).isGreaterThan(version);
        assertThat(stored.links())
                .containsExactlyInAnyOrder("gate on acme/shop from acme", "gate on acme/old from acme, held");
        assertThat(check().get("totalRepairs").asInt()).isEqualTo(2);
    }
}
