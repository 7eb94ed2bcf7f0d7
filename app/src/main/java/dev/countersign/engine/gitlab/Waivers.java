package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import java.util.Optional;
import java.util.stream.Stream;

/** Who may bypass a policy or dismiss its warning, and whether someone has. */
final class Waivers {
    private Waivers() {}

    static Optional<Change.Bypass> find(BoundPolicy bound, Snapshot snapshot) {
        if (snapshot.mergeRequest().bypasses().isEmpty()) {
            return Optional.empty();
        }
        return snapshot.mergeRequest().bypasses().stream()
                .filter(bypass -> bypass.policy().equals(bound.id())
                        || bypass.policy().equals(bound.policy().name()))
                .filter(bypass -> !bypass.reason().isBlank() && isEntitled(bound, snapshot, bypass.user()))
                .findFirst();
    }

    static boolean isEntitled(BoundPolicy bound, Snapshot snapshot, String username) {
        Enforcement enforcement = bound.policy().enforcement();
        Names names = new Names(bound.bindings());
        return !snapshot.unknown().contains(Snapshot.Fact.USERS)
                && snapshot.users().stream()
                        .filter(person -> person.username().equals(username) && person.barredBecause() == null)
                        .anyMatch(person -> enforcement.bypass().people().includes(person, names)
                                || (enforcement.warnOnly() && mayDismiss(person)));
    }

    private static boolean mayDismiss(Snapshot.Person person) {
        return Stream.of(Role.values()).anyMatch(role -> role.mayApprove() && role.isHeldBy(person));
    }
}
