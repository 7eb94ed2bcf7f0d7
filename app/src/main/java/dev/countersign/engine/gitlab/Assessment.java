package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Violation;
import dev.countersign.engine.WaivedItems;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * What a policy's rules found together. Approvals come after, since they depend on every policy's assessment.
 *
 * @param waivedItems sentences about the waivers of findings and licences that bear on it
 */
record Assessment(
        BoundPolicy bound,
        Reach reach,
        List<Violation> violations,
        List<EvaluationError> errors,
        Optional<Instant> recheckAt,
        String waivedItems) {

    private static final Comparator<Violation> READING_ORDER = Comparator.comparing(Violation::kind)
            .thenComparing(violation -> violation.finding() == null
                    ? Severity.UNKNOWN
                    : violation.finding().severity())
            .thenComparing(Violation::id);

    private record Item(RuleType ruleType, String id) {
        static Item of(Violation violation) {
            return new Item(violation.kind().ruleType(), violation.id());
        }
    }

    static Assessment of(BoundPolicy bound, Snapshot snapshot, Set<ScannerType> enforced) {
        Assessment plain = judge(bound, snapshot, enforced);
        WaivedItems waived = WaivedItems.of(snapshot, bound.id(), bound.policy().name());
        if (waived.isEmpty() || plain.violations.isEmpty()) {
            return plain;
        }
        Assessment rest = judge(bound, waived.withoutFindings(snapshot), enforced);
        return new Assessment(
                bound,
                rest.reach,
                rest.violations.stream()
                        .filter(each -> !waived.liftsLicense(each.component(), each.license()))
                        .toList(),
                rest.errors,
                rest.recheckAt,
                waived.remarksOn(plain.violations));
    }

    private static Assessment judge(BoundPolicy bound, Snapshot snapshot, Set<ScannerType> enforced) {
        Reach reach = Reach.of(bound, snapshot);
        Enforcement enforcement = bound.policy().enforcement();
        Leeway leeway = new Leeway(enforcement.unblocksEnforcedScans() ? enforced : Set.of(), enforcement.failsOpen());
        Snapshot facts = enforcement.categories().withKeptScans(snapshot);
        List<RuleResult> results = new ArrayList<>();
        Set<EvaluationError> errors = new LinkedHashSet<>();
        Instant recheckAt = null;
        for (PolicyRule rule : bound.policy().rules()) {
            RuleResult result =
                    reach.rules().contains(rule) ? rule.condition().judge(facts, leeway) : RuleResult.PASSED;
            results.add(result);
            errors.addAll(result.errors());
            Instant next = result.recheckAt().orElse(null);
            recheckAt = recheckAt == null || (next != null && next.isBefore(recheckAt)) ? next : recheckAt;
        }
        return new Assessment(
                bound, reach, violations(results), List.copyOf(errors), Optional.ofNullable(recheckAt), "");
    }

    /** Each item once, with every rule that it violates. There is a result for each of the policy's rules. */
    private static List<Violation> violations(List<RuleResult> results) {
        Map<Item, Violation> items = new HashMap<>();
        Map<Item, Set<Integer>> positions = new HashMap<>();
        for (int i = 0; i < results.size(); i++) {
            for (Violation violation : results.get(i).violations()) {
                Item item = Item.of(violation);
                items.merge(item, violation, (kept, next) -> READING_ORDER.compare(kept, next) <= 0 ? kept : next);
                positions.computeIfAbsent(item, any -> new TreeSet<>()).add(i + 1);
            }
        }
        List<Violation> violations = new ArrayList<>();
        items.forEach((item, each) -> violations.add(new Violation(
                each.kind(),
                each.id(),
                each.finding(),
                each.component(),
                each.license(),
                List.copyOf(positions.getOrDefault(item, Set.of())))));
        violations.sort(READING_ORDER);
        return List.copyOf(violations);
    }

    Enforcement enforcement() {
        return bound.policy().enforcement();
    }

    boolean waitsForScans() {
        return hasError(error -> error.code() == EvaluationError.Code.SCANS_PENDING);
    }

    /** Whether a rule is violated, or cannot be judged and so counts as violated. */
    boolean isTriggered() {
        return !violations.isEmpty() || hasError(this::countsAsViolated);
    }

    Set<PolicySettings.Restriction> restrictions() {
        return isTriggered() ? enforcement().settings().restrictions() : Set.of();
    }

    private boolean hasError(Predicate<EvaluationError> test) {
        for (EvaluationError error : errors) {
            if (test.test(error)) {
                return true;
            }
        }
        return false;
    }

    /** Unread facts never fail open: an author could bring them about, with more commits than the host will list. */
    private boolean countsAsViolated(EvaluationError error) {
        return error.code() == EvaluationError.Code.FACTS_UNKNOWN
                || (error.code() != EvaluationError.Code.SCANS_PENDING
                        && !enforcement().failsOpen());
    }
}
