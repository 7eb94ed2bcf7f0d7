package dev.countersign.access;

import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** A private permission that a role holds, joined with one condition, enables one public permission. */
enum Enablement {
    APPROVE(Permission._APPROVE_AS_ELIGIBLE_APPROVER, When.ELIGIBLE_APPROVER, Permission.APPROVE_MERGE_REQUEST),
    BYPASS(Permission._BYPASS_AS_EMERGENCY_MEMBER, When.EMERGENCY_MEMBER, Permission.REQUEST_POLICY_BYPASS),
    READ_TOKENS(Permission._READ_OWN_ACCESS_TOKEN, When.OWN, Permission.READ_ACCESS_TOKEN),
    MANAGE_TOKENS(Permission._MANAGE_OWN_ACCESS_TOKEN, When.OWN, Permission.MANAGE_ACCESS_TOKEN),
    EXPLAIN(Permission._EXPLAIN_OWN_PERMISSION, When.OWN, Permission.EXPLAIN_PERMISSION);

    enum When {
        OWN,
        ELIGIBLE_APPROVER,
        EMERGENCY_MEMBER
    }

    final Permission held;
    final When when;
    final Permission enabled;

    Enablement(Permission held, When when, Permission enabled) {
        this.held = held;
        this.when = when;
        this.enabled = enabled;
    }

    static Optional<Enablement> of(Permission enabled) {
        return Stream.of(values()).filter(each -> each.enabled == enabled).findFirst();
    }

    /** These permissions, and those that the private ones among them can enable. */
    static Set<Permission> atMost(Set<Permission> permissions) {
        Set<Permission> reach = new TreeSet<>(permissions);
        Stream.of(values()).filter(each -> permissions.contains(each.held)).forEach(each -> reach.add(each.enabled));
        return reach;
    }
}
