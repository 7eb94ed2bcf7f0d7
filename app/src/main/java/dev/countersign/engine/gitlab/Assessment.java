package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Violation;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What a policy's rules found together. Approvals come after, since they depend on every policy's assessment. */
record Assessment(
        BoundPolicy bound,
        Reach reach,
        List<Violation> violations,
        List<EvaluationError> errors,
        Optional<Instant> recheckAt) {

    private static final Comparator<Violation> READING_ORDER = Comparator.comparing(Violation::kind)
            .thenComparing(violation -> violation.finding() == null
                    ? Severity.UNKNOWN
                    : violation.finding().severity())
            .thenComparing(Violation::id);

    private record Item(RuleType ruleType, String id) {}

    static Assessment of(BoundPolicy bound, Snapshot snapshot, Set<ScannerType> enforced) {
        Reach reach = Reach.of(bound, snapshot);
        Set<ScannerType> excused = bound.policy().enforcement().unblocksEnforcedScans() ? enforced : Set.of();
        List<RuleResult> results = reach.rules().stream()
                .map(rule -> rule.condition().judge(snapshot, excused))
                .toList();
        Map<Item, Violation> violations = new LinkedHashMap<>();
        results.stream()
                .flatMap(result -> result.violations().stream())
                .sorted(READING_ORDER)
                .forEachOrdered(violation ->
                        violations.putIfAbsent(new Item(violation.kind().ruleType(), violation.id()), violation));
        return new Assessment(
                bound,
                reach,
                List.copyOf(violations.values()),
                results.stream()
                        .flatMap(result -> result.errors().stream())
                        .distinct()
                        .toList(),
                results.stream().flatMap(result -> result.recheckAt().stream()).min(Comparator.naturalOrder()));
    }

    Enforcement enforcement() {
        return bound.policy().enforcement();
    }

    boolean waitsForScans() {
        return errors.stream().anyMatch(error -> error.code() == EvaluationError.Code.SCANS_PENDING);
    }

    /** Whether a rule is violated, or cannot be judged and so counts as violated. */
    boolean isTriggered() {
        return !violations.isEmpty() || errors.stream().anyMatch(this::countsAsViolated);
    }

    Set<PolicySettings.Restriction> restrictions() {
        return isTriggered() ? enforcement().settings().restrictions() : Set.of();
    }

    /** Unread facts never fail open: an author could bring them about, with more commits than the host will list. */
    private boolean countsAsViolated(EvaluationError error) {
        return error.code() == EvaluationError.Code.FACTS_UNKNOWN
                || (error.code() != EvaluationError.Code.SCANS_PENDING
                        && !enforcement().failsOpen());
    }
}
