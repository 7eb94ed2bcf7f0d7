package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Violation;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** An {@code any_merge_request} rule, named as the values of its {@code commits} are. */
enum CommitCondition implements Condition {
    ANY,
    UNSIGNED;

    @Override
    public RuleType type() {
        return RuleType.ANY_MERGE_REQUEST;
    }

    @Override
    public boolean waitsForScans() {
        return false;
    }

    @Override
    public Set<ScannerType> awaitedScanners() {
        return Set.of();
    }

    @Override
    public RuleResult judge(Snapshot snapshot, Leeway leeway) {
        return switch (this) {
            case ANY ->
                new RuleResult(
                        List.of(new Violation(Violation.Kind.ANY_COMMIT, "any", null, null, null, List.of())),
                        List.of(),
                        Optional.empty());
            case UNSIGNED -> unsigned(snapshot);
        };
    }

    /** As on GitLab, a signature that fails verification is still a signature. */
    private RuleResult unsigned(Snapshot snapshot) {
        List<Violation> violations = snapshot.mergeRequest().commits().stream()
                .filter(commit -> commit.signature() == null)
                .map(commit -> new Violation(Violation.Kind.UNSIGNED_COMMIT, commit.sha(), null, null, null, List.of()))
                .toList();
        List<EvaluationError> errors = snapshot.unknown().contains(Snapshot.Fact.COMMITS)
                ? List.of(
                        new EvaluationError(
                                EvaluationError.Code.FACTS_UNKNOWN,
                                type(),
                                "The commits could not all be read, so some may be unsigned. Push again, or split the merge request if it is very large."))
                : List.of();
        return new RuleResult(violations, errors, Optional.empty());
    }
}
