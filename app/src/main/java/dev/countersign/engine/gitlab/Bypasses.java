package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Who may bypass a policy or dismiss its warning, and whether someone has. */
final class Bypasses {
    private Bypasses() {}

    static Optional<Change.Bypass> find(BoundPolicy bound, Snapshot snapshot) {
        if (snapshot.mergeRequest().bypasses().isEmpty()) {
            return Optional.empty();
        }
        return snapshot.mergeRequest().bypasses().stream()
                .filter(bypass -> bypass.policy().equals(bound.id())
                        || bypass.policy().equals(bound.policy().name()))
                .filter(bypass -> !bypass.reason().isBlank()
                        && bypass.holdsAt(snapshot.now())
                        && isEntitled(bound, snapshot, bypass.user()))
                .findFirst();
    }

    static boolean isEntitled(BoundPolicy bound, Snapshot snapshot, String username) {
        return isNamed(bound, snapshot, username)
                || (bound.policy().enforcement().warnOnly() && holds(snapshot, username, Bypasses::mayDismiss));
    }

    static boolean isNamed(BoundPolicy bound, Snapshot snapshot, String username) {
        Names names = new Names(bound.bindings());
        return holds(
                snapshot,
                username,
                person -> bound.policy().enforcement().bypass().people().includes(person, names));
    }

    private static boolean holds(Snapshot snapshot, String username, Predicate<Snapshot.Person> test) {
        return !snapshot.unknown().contains(Snapshot.Fact.USERS)
                && snapshot.users().stream()
                        .filter(person -> person.username().equals(username) && person.barredBecause() == null)
                        .anyMatch(test);
    }

    private static boolean mayDismiss(Snapshot.Person person) {
        return Stream.of(Role.values()).anyMatch(role -> role.mayApprove() && role.isHeldBy(person));
    }
}
