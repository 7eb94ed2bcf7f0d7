package dev.countersign.testing;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;

/**
 * Where most tests start: the reported project acme/shop with main protected, and security/policies linked to acme.
 * ana is in acme/appsec, and bo and cy develop in acme.
 */
public abstract class GovernedProject {
    protected static final String SHOP = "acme/shop";
    protected static final String POLICIES = "security/policies";
    protected static final String APPSEC = "group_approvers: [acme/appsec]";

    protected Tenant tenant;
    protected Api owner;
    protected Api ana;
    protected Api bo;
    protected Api cy;
    protected String mainRule;

    @BeforeEach
    void createGovernedProject() {
        tenant = new Tenant();
        owner = tenant.owner();
        tenant.group("acme");
        tenant.group("acme/appsec");
        tenant.group("security");
        tenant.project(SHOP);
        tenant.project(POLICIES);
        mainRule = tenant.protect(SHOP, "main");
        ana = tenant.member("ana", "acme/appsec", "developer");
        bo = tenant.member("bo", "acme", "developer");
        cy = tenant.member("cy", "acme", "developer");
        tenant.link("acme", POLICIES);
    }

    protected void policies(String... entries) {
        tenant.writePolicy(POLICIES, Samples.file(entries));
    }

    /** Reports merge request 1 by bo, with head c1 on "base", but for these fields. */
    protected void change(Map<String, ?> fields) {
        Map<String, Object> input =
                Tenant.mergeRequest(SHOP, 1, "bo", String.valueOf(requireNonNullElse(fields.get("headSha"), "c1")));
        input.putAll(fields);
        owner.mutate("mergeRequestUpsert", input);
    }

    /** Of merge request 1, once it is decided. */
    protected List<String> newFindings() {
        return Api.each(tenant.decided(SHOP, 1).at("/policyViolations/newScanFinding"), "/name");
    }

    /** The codes of merge request 1's errors, once it is decided. */
    protected List<String> errors() {
        return Api.each(tenant.decided(SHOP, 1).at("/policyViolations/errors"), "/error");
    }

    protected static Map<String, ?> approval(int iid, String sha) {
        return Map.of("projectPath", SHOP, "iid", String.valueOf(iid), "sha", sha);
    }

    /** The name and status of each of merge request 1's policies, once it is decided. */
    protected List<String> outcomes() {
        return tenant.decided(SHOP, 1)
                .at("/decision/policies/nodes")
                .valueStream()
                .map(policy -> policy.get("name").asString() + " "
                        + policy.get("status").asString())
                .toList();
    }
}
