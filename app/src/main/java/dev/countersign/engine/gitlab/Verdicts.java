package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Weighs what a policy's rules found against the approvals and waivers on the merge request. */
final class Verdicts {
    private Verdicts() {}

    static PolicyOutcome of(Assessment assessment, Approvals approvals, Snapshot snapshot) {
        if (assessment.reach().rules().isEmpty()) {
            return outcome(assessment, Status.SKIPPED, assessment.reach().whyNone(), List.of(), List.of());
        }
        Optional<Change.Bypass> waiver = Bypasses.find(assessment.bound(), snapshot);
        List<Enforcement.ApprovalAction> actions = assessment.enforcement().actions();
        List<Requirement> requirements = new ArrayList<>();
        Set<EvaluationError> errors = new LinkedHashSet<>(assessment.errors());
        for (int i = 0; i < actions.size(); i++) {
            String name = assessment.bound().policy().name() + (actions.size() > 1 ? " - Action " + (i + 1) : "");
            Tally tally = Tally.of(name, actions.get(i), assessment, approvals, waiver.isPresent());
            requirements.add(tally.requirement());
            tally.error().ifPresent(errors::add);
        }
        // Neither an approval nor a waiver ends the wait for scans: nobody has seen what they will find.
        boolean owed =
                assessment.waitsForScans() || requirements.stream().anyMatch(requirement -> requirement.left() > 0);
        String summary = Summaries.of(assessment, requirements, waiver, approvals)
                + assessment.waivedItems()
                + assessment.reach().remark();
        return outcome(
                assessment,
                owed ? Status.PENDING : Status.APPROVED,
                summary,
                List.copyOf(requirements),
                List.copyOf(errors));
    }

    private static PolicyOutcome outcome(
            Assessment assessment,
            Status status,
            String summary,
            List<Requirement> requirements,
            List<EvaluationError> errors) {
        return new PolicyOutcome(
                assessment.bound().id(),
                assessment.bound().policy().name(),
                status,
                summary,
                requirements,
                assessment.violations(),
                errors,
                assessment.enforcement().warnOnly(),
                assessment.enforcement().wantsComment(),
                null);
    }
}
