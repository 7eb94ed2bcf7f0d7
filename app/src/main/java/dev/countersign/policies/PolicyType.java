package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;

import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.gitlab.ExecutionPolicy;
import dev.countersign.engine.gitlab.PolicyEntry;
import dev.countersign.engine.manifest.ListedPolicy;
import org.jooq.Condition;

/** The list of GitLab's file that a policy stands in, or the dialect of one that has a file to itself. */
enum PolicyType {
    APPROVAL,
    SCAN_EXECUTION,
    POLICY_BOT,
    REGO;

    /** Nothing runs scan execution policies. */
    static final Condition BINDS = POLICIES.TYPE.ne(SCAN_EXECUTION.name());

    boolean binds() {
        return this != SCAN_EXECUTION;
    }

    /** Reads the stored text of a policy of this type. */
    PolicyEntry parse(String yaml) {
        return switch (this) {
            case APPROVAL -> ApprovalPolicy.fromYaml(yaml);
            case SCAN_EXECUTION -> ExecutionPolicy.fromYaml(yaml);
            case POLICY_BOT, REGO -> ListedPolicy.fromYaml(yaml);
        };
    }

    Condition isThis() {
        return POLICIES.TYPE.eq(name());
    }
}
