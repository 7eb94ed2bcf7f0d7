package dev.countersign.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One item that violates a policy.
 *
 * @param id the fingerprint, {@code component:license}, the commit's sha, or {@code any}
 * @param finding set for the two kinds of finding
 * @param component set, with {@code license}, for a licence
 * @param rules the positions, from 1 and ascending, of the policy's rules that it violates
 */
public record Violation(
        Kind kind,
        String id,
        @Nullable Finding finding,
        @Nullable String component,
        @Nullable String license,
        List<Integer> rules) {

    public enum Kind {
        NEW_FINDING(RuleType.SCAN_FINDING),
        EXISTING_FINDING(RuleType.SCAN_FINDING),
        LICENSE(RuleType.LICENSE_SCANNING),
        ANY_COMMIT(RuleType.ANY_MERGE_REQUEST),
        UNSIGNED_COMMIT(RuleType.ANY_MERGE_REQUEST);

        private final RuleType ruleType;

        Kind(RuleType ruleType) {
            this.ruleType = ruleType;
        }

        public RuleType ruleType() {
            return ruleType;
        }
    }
}
