package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;

import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.gitlab.ExecutionPolicy;
import dev.countersign.engine.gitlab.PolicyEntry;
import org.jooq.Condition;

/** The list of the file that a policy stands in. Only approval policies bind projects. */
enum PolicyType {
    APPROVAL,
    SCAN_EXECUTION;

    static PolicyType of(PolicyEntry policy) {
        return policy instanceof ApprovalPolicy ? APPROVAL : SCAN_EXECUTION;
    }

    /** Reads the stored text of a policy of this type. */
    PolicyEntry parse(String yaml) {
        return this == APPROVAL ? ApprovalPolicy.fromYaml(yaml) : ExecutionPolicy.fromYaml(yaml);
    }

    Condition isThis() {
        return POLICIES.TYPE.eq(name());
    }
}
