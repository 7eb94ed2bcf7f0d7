package dev.countersign.engine;

import java.util.List;
import java.util.Optional;

/** What {@code enforcement_type: warn} makes of a file's verdict: anyone who can write may dismiss it. */
public record Warning(boolean warnOnly, List<Snapshot.Person> people) {
    public boolean mayBeDismissedBy(String username) {
        return warnOnly
                && people.stream()
                        .filter(person -> person.username().equals(username) && person.barredBecause() == null)
                        .map(Snapshot.Person::permission)
                        .anyMatch(held -> held != null && held.compareTo(RepositoryPermission.WRITE) >= 0);
    }

    public PolicyOutcome applyTo(PolicyOutcome plain, Snapshot snapshot) {
        if (!warnOnly) {
            return plain;
        }
        // As under GitLab's policies, nobody can dismiss what the scans have yet to find.
        boolean waitsForScans =
                plain.errors().stream().anyMatch(error -> error.code() == EvaluationError.Code.SCANS_PENDING);
        Optional<Change.Bypass> dismissal = snapshot.mergeRequest().bypasses().stream()
                .filter(bypass -> bypass.holdsAt(snapshot.now()))
                .filter(bypass -> !waitsForScans && !bypass.reason().isBlank())
                .filter(bypass -> !plain.status().passes()
                        && bypass.policy().equals(plain.id())
                        && mayBeDismissedBy(bypass.user()))
                .findFirst();
        String hint = waitsForScans
                ? " It only warns, but a dismissal counts only once the scans have ended."
                : " It only warns, so a developer may dismiss it.";
        boolean waived = dismissal.isPresent();
        return new PolicyOutcome(
                plain.id(),
                plain.name(),
                waived ? Status.APPROVED : plain.status(),
                dismissal
                        .map(bypass ->
                                bypass.user() + " dismissed its warning: " + Wording.quote(bypass.reason()) + ".")
                        .orElse(plain.summary() + (plain.status().passes() ? "" : hint)),
                waived ? List.of() : plain.requirements(),
                plain.violations(),
                waived ? List.of() : plain.errors(),
                /* warnOnly= */ true,
                plain.wantsComment(),
                plain.tree());
    }
}
