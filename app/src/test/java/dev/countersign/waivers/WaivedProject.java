package dev.countersign.waivers;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;

/** With merge request 1 by bo, sec as an owner of acme, and ops as its only member on call, who has no other role. */
abstract class WaivedProject extends GovernedProject {
    protected Api sec;
    protected Api ops;

    @BeforeEach
    void addThePeopleWhoWaive() {
        sec = tenant.member("sec", "acme", "owner");
        tenant.group("oncall");
        ops = tenant.member("ops", "oncall", "guest");
        owner.mutate("emergencyGroupAssign", Map.of("fullPath", "acme", "emergencyGroupPath", "oncall"));
        tenant.report(SHOP, 1, "bo", "c1");
    }

    /** The input of {@code waiverRequest}, for a day, with these further names and values. */
    protected static Map<String, Object> asking(String policy, String... more) {
        Map<String, Object> input = new HashMap<>(Map.of(
                "projectPath",
                SHOP,
                "policy",
                policy,
                "reason",
                "Accepted risk",
                "expiresAt",
                TestServer.now().plus(Duration.ofDays(1)).toString()));
        for (int i = 0; i < more.length; i += 2) {
            input.put(more[i], more[i + 1]);
        }
        return input;
    }

    protected static Map<String, String> ask(Api who, Map<String, ?> input) {
        return Map.of(
                "id",
                who.mutate("waiverRequest", input, "waiver { id }")
                        .findValue("id")
                        .asString());
    }

    /** Asked for by bo, and granted by sec. */
    protected Map<String, String> waive(String policy, String... more) {
        Map<String, String> waiver = ask(bo, asking(policy, more));
        sec.mutate("waiverGrant", waiver);
        return waiver;
    }

    protected String summary(int iid) {
        return tenant.decided(SHOP, iid)
                .at("/decision/policies/nodes/0/summary")
                .asString();
    }

    /** The kind and the state of each, newest first. */
    protected List<String> listed(String filter) {
        return owner.query(
                        "{ group(fullPath: \"acme\") { waivers(first: 50 " + filter + ") { nodes { kind state } } } }")
                .findValue("nodes")
                .valueStream()
                .map(each ->
                        each.get("kind").asString() + " " + each.get("state").asString())
                .toList();
    }
}
