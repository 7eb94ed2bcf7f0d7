package dev.countersign.runs;

import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Status;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.engine.rego.RegoRuling;
import java.util.List;
import java.util.Optional;

/**
 * What one policy says of a run.
 *
 * @param warnOnly whether the run goes on whatever it says
 * @param canApprove those who have not approved, and whose approval would help
 */
record RunResult(
        String id,
        String name,
        Status status,
        String summary,
        boolean warnOnly,
        List<String> notes,
        List<String> flags,
        List<String> resetFlags,
        int approvalsLeft,
        List<String> approvedBy,
        List<String> canApprove,
        List<Requirement.Discarded> discarded) {

    static RunResult of(RegoRuling ruling, boolean warnOnly) {
        PolicyOutcome outcome = ruling.outcome();
        Optional<RegoResult> result = Optional.ofNullable(ruling.result());
        Optional<Requirement> asked = outcome.requirements().stream().findFirst();
        List<String> approvedBy = asked.map(Requirement::approvedBy).orElse(List.of());
        int left = asked.map(Requirement::left).orElse(0);
        return new RunResult(
                outcome.id(),
                outcome.name(),
                outcome.status(),
                outcome.summary() + (warnOnly && !outcome.status().passes() ? " It only warns." : ""),
                warnOnly,
                result.map(RegoResult::notes).orElse(List.of()),
                result.map(RegoResult::flags).orElse(List.of()),
                result.map(RegoResult::resetFlags).orElse(List.of()),
                left,
                approvedBy,
                asked.stream()
                        .flatMap(each -> each.eligible().stream())
                        .filter(user -> left > 0 && !approvedBy.contains(user))
                        .toList(),
                asked.map(Requirement::discarded).orElse(List.of()));
    }

    /** What it does to the run. */
    Status effect() {
        return warnOnly ? Status.APPROVED : status;
    }
}
