package dev.countersign.organizations;

import static dev.countersign.db.Tables.MEMBERSHIPS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Ids;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Reads and changes memberships. */
public final class Members {
    private Members() {}

    /** Each person's highest role on the namespace, held there or above. */
    public static Map<UUID, Role> effectiveRoles(Tx tx, Namespace namespace) {
        return tx.sql().fetch(MEMBERSHIPS, MEMBERSHIPS.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key()))).stream()
                .map(Member::of)
                .collect(toMap(Member::userKey, Member::heldRole, Role::higher));
    }

    /** The memberships of the namespace itself. */
    public static List<Member> direct(Tx tx, UUID namespaceKey) {
        return tx.sql()
                .fetch(MEMBERSHIPS, MEMBERSHIPS.NAMESPACE_ID.eq(namespaceKey))
                .map(Member::of);
    }

    public static Member add(Tx tx, Namespace namespace, User user, Role role) {
        if (direct(tx, namespace.key()).stream()
                .anyMatch(member -> member.userKey().equals(user.key()) && !member.mirrored())) {
            throw RefusalException.duplicate(user.username() + " is already a member of " + namespace.fullPath()
                    + ". Use memberUpdate to change the role.");
        }
        Member member = put(tx, namespace, user, role, /* mirrored= */ false, "member.add");
        changed(tx, namespace);
        return member;
    }

    static Member setRole(Tx tx, Namespace namespace, User user, Role role) {
        Member member = put(tx, namespace, user, role, /* mirrored= */ false, "member.update");
        changed(tx, namespace);
        return member;
    }

    static void remove(Tx tx, Namespace namespace, User user, Member member) {
        delete(tx, namespace, user, member);
        changed(tx, namespace);
    }

    static void removeEverywhere(Tx tx, User user) {
        for (Member member :
                tx.sql().fetch(MEMBERSHIPS, MEMBERSHIPS.USER_ID.eq(user.key())).map(Member::of)) {
            remove(tx, Namespaces.get(tx, member.namespaceKey()), user, member);
        }
    }

    /** The membership that was added here, as opposed to one that follows a host. */
    static Member requireOwn(Tx tx, Namespace namespace, User user) {
        List<Member> held = direct(tx, namespace.key()).stream()
                .filter(member -> member.userKey().equals(user.key()))
                .toList();
        return held.stream()
                .filter(member -> !member.mirrored())
                .findFirst()
                .orElseThrow(() -> RefusalException.conflict(
                        held.isEmpty()
                                ? user.username() + " is not a direct member of " + namespace.fullPath() + "."
                                : user.username() + " is a member of " + namespace.fullPath()
                                        + " on its Git host. Change that there."));
    }

    /**
     * Makes the mirrored memberships of the namespace exactly these.
     *
     * @return whether any changed
     */
    public static boolean mirror(Tx tx, Namespace namespace, Map<UUID, Role> wanted) {
        Map<UUID, Member> present = direct(tx, namespace.key()).stream()
                .filter(Member::mirrored)
                .collect(toMap(Member::userKey, member -> member));
        Set<UUID> differing = new HashSet<>(wanted.keySet());
        differing.addAll(present.keySet());
        differing.removeIf(key ->
                present.containsKey(key) && requireNonNull(present.get(key)).heldRole() == wanted.get(key));
        if (differing.isEmpty()) {
            return false;
        }
        for (User user : Users.byKey(tx, differing).values()) {
            Role role = wanted.get(user.key());
            if (role == null) {
                delete(tx, namespace, user, requireNonNull(present.get(user.key())));
            } else {
                put(
                        tx,
                        namespace,
                        user,
                        role,
                        /* mirrored= */ true,
                        present.containsKey(user.key()) ? "member.update" : "member.add");
            }
        }
        changed(tx, namespace);
        return true;
    }

    private static Member put(Tx tx, Namespace namespace, User user, Role role, boolean mirrored, String action) {
        Audit.record(tx, action, namespace.fullPath(), Map.of("username", user.username(), "role", role.key()));
        return Member.of(tx.sql()
                .insertInto(
                        MEMBERSHIPS,
                        MEMBERSHIPS.ID,
                        MEMBERSHIPS.NAMESPACE_ID,
                        MEMBERSHIPS.USER_ID,
                        MEMBERSHIPS.ROLE,
                        MEMBERSHIPS.MIRRORED)
                .values(Ids.next(), namespace.key(), user.key(), role.name(), mirrored)
                .onConflict(
                        MEMBERSHIPS.ORGANIZATION_ID,
                        MEMBERSHIPS.NAMESPACE_ID,
                        MEMBERSHIPS.USER_ID,
                        MEMBERSHIPS.MIRRORED)
                .doUpdate()
                .set(MEMBERSHIPS.ROLE, role.name())
                .returning()
                .fetchSingle());
    }

    private static void delete(Tx tx, Namespace namespace, User user, Member member) {
        tx.sql().deleteFrom(MEMBERSHIPS).where(MEMBERSHIPS.ID.eq(member.key())).execute();
        Audit.record(
                tx, "member.remove", namespace.fullPath(), Map.of("username", user.username(), "role", member.role()));
    }

    private static void changed(Tx tx, Namespace namespace) {
        Projects.redecide(tx, Namespaces.andBelow(namespace.key()));
        tx.publish(new NamespaceEvents.MembersChanged(tx, namespace));
    }
}
