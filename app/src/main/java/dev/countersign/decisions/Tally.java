package dev.countersign.decisions;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Finding;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Severity;
import dev.countersign.platform.Inputs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How many violations of one severity a policy has on a merge request. A policy that blocks with none counts one.
 *
 * @param severity null for all but findings
 * @param blocking false once they have been approved or waived, and for a policy that is only observed
 */
record Tally(String policyId, String policyName, @Nullable Severity severity, int count, boolean blocking) {
    static List<Tally> of(Decision decision) {
        List<Tally> tallies = new ArrayList<>();
        for (PolicyOutcome policy : decision.policies()) {
            Map<Optional<Severity>, Integer> counts = new TreeMap<>(Comparator.comparing(
                    severity -> severity.map(Severity::ordinal).orElse(Integer.MAX_VALUE)));
            policy.violations()
                    .forEach(violation -> counts.merge(
                            Optional.ofNullable(violation.finding()).map(Finding::severity), 1, Integer::sum));
            if (counts.isEmpty() && !policy.status().passes()) {
                counts.put(Optional.empty(), 1);
            }
            counts.forEach((severity, count) -> tallies.add(new Tally(
                    policy.id(), Inputs.storable(policy.name()), severity.orElse(null), count, policy.blocks())));
        }
        return tallies;
    }

    /** The usernames of those whose approval is still asked for. */
    static List<String> awaited(Decision decision) {
        return decision.policies().stream()
                .filter(PolicyOutcome::blocks)
                .flatMap(policy -> policy.requirements().stream())
                .filter(requirement -> requirement.left() > 0)
                .flatMap(requirement -> requirement.eligible().stream()
                        .filter(user -> !requirement.approvedBy().contains(user)))
                .distinct()
                .toList();
    }
}
