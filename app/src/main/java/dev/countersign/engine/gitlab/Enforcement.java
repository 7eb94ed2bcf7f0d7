package dev.countersign.engine.gitlab;

import java.util.List;

/**
 * What follows when a policy's rules are violated or cannot be judged.
 *
 * @param unblocksEnforcedScans {@code unblock_rules_using_execution_policies}
 */
record Enforcement(
        List<ApprovalAction> actions,
        boolean wantsComment,
        boolean warnOnly,
        boolean failsOpen,
        boolean unblocksEnforcedScans,
        ScanCategories categories,
        PolicySettings settings,
        BypassSettings bypass) {

    record ApprovalAction(int required, People approvers) {}
}
