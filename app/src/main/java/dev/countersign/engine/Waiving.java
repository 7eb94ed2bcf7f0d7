package dev.countersign.engine;

import java.time.Instant;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Lays the waivers of the head over what the policies said, whatever their dialect. */
public final class Waiving {
    private static final Set<EvaluationError.Code> HIDE_NOTHING =
            EnumSet.of(EvaluationError.Code.INVALID_APPROVERS, EvaluationError.Code.TARGET_PIPELINE_MISSING);

    private Waiving() {}

    /** Apply it once. The result is due another look when the first waiver or bypass ends. */
    public static Decision over(Decision plain, Snapshot snapshot) {
        Change change = snapshot.mergeRequest();
        if (change.waivers().isEmpty() && change.bypasses().isEmpty()) {
            return plain;
        }
        Stream<Instant> ends = Stream.concat(
                        change.waivers().stream().map(Waiver::expiresAt),
                        change.bypasses().stream().flatMap(bypass -> Stream.ofNullable(bypass.expiresAt())))
                .filter(snapshot.now()::isBefore);
        return Decision.of(
                plain.policies().stream()
                        .map(outcome -> over(outcome, snapshot))
                        .toList(),
                Stream.concat(ends, Stream.ofNullable(plain.recheckAt()))
                        .min(Comparator.naturalOrder())
                        .orElse(null));
    }

    private static PolicyOutcome over(PolicyOutcome plain, Snapshot snapshot) {
        List<Waiver> waivers = Waiver.on(snapshot, plain.id(), plain.name()).stream()
                .filter(Waiver::isOfHead)
                .toList();
        if (plain.status().passes() || waivers.isEmpty()) {
            return plain;
        }
        return waivers.stream()
                .filter(waiver -> waiver.counts() && (waiver.emergency() || isJudged(plain)))
                .max(Comparator.comparing(Waiver::expiresAt))
                .map(waiver -> lifted(plain, waiver))
                .orElseGet(() -> plain.restated(plain.status(), plain.summary() + " " + whyNot(waivers)));
    }

    /** Whoever grants a waiver cannot see what a broken policy, or a scan that is unfinished, failed or missing, would turn up. */
    public static boolean isJudged(PolicyOutcome outcome) {
        return outcome.status() != Status.ERROR
                && outcome.errors().stream().map(EvaluationError::code).allMatch(HIDE_NOTHING::contains);
    }

    private static String whyNot(List<Waiver> waivers) {
        return waivers.stream().anyMatch(Waiver::counts)
                ? "The policy is waived, but only an emergency waiver lifts an error or the wait for scans."
                : waivers.get(0).sentence();
    }

    /** What was found stays on show. */
    private static PolicyOutcome lifted(PolicyOutcome plain, Waiver waiver) {
        return new PolicyOutcome(
                plain.id(),
                plain.name(),
                Status.APPROVED,
                waiver.sentence(),
                plain.requirements().stream()
                        .map(each -> new Requirement(
                                each.name(),
                                each.required(),
                                0,
                                each.invalid(),
                                each.eligible(),
                                each.approvedBy(),
                                each.discarded(),
                                each.delegated()))
                        .toList(),
                plain.violations(),
                plain.errors(),
                plain.warnOnly(),
                plain.wantsComment(),
                plain.tree());
    }
}
