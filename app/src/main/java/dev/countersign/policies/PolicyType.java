package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;

import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.gitlab.PolicyEntry;
import org.jooq.Condition;

/** The list of the file that a policy stands in. Only approval policies bind projects. */
enum PolicyType {
    APPROVAL,
    SCAN_EXECUTION;

    static PolicyType of(PolicyEntry policy) {
        return policy instanceof ApprovalPolicy ? APPROVAL : SCAN_EXECUTION;
    }

    Condition isThis() {
        return POLICIES.TYPE.eq(name());
    }
}
