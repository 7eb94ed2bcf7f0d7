package dev.countersign.organizations;

import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Persons;
import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Ids;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Reads and changes memberships. */
public final class Members {
    private Members() {}

    /** The memberships of the namespace and of the groups above it. */
    public static List<Member> inForce(Tx tx, Namespace namespace) {
        return all(tx, MEMBERSHIPS.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key())));
    }

    /** The memberships of the namespace itself. */
    public static List<Member> direct(Tx tx, UUID namespaceKey) {
        return all(tx, MEMBERSHIPS.NAMESPACE_ID.eq(namespaceKey));
    }

    public static List<Member> direct(Tx tx, Set<UUID> namespaceKeys) {
        return all(tx, SqlArrays.among(MEMBERSHIPS.NAMESPACE_ID, namespaceKeys));
    }

    public static Member add(Tx tx, Namespace namespace, User user, MemberRole role) {
        if (held(tx, namespace, user).stream().anyMatch(member -> !member.mirrored())) {
            throw RefusalException.duplicate(user.username() + " is already a member of " + namespace.fullPath()
                    + ". Use memberUpdate to change the role.");
        }
        return setRole(tx, namespace, user, List.of(), role);
    }

    /** Replaces what {@link #requireManual} returned. */
    static Member setRole(Tx tx, Namespace namespace, User user, List<Member> old, MemberRole role) {
        UUID row = old.isEmpty() ? user.key() : old.get(0).userKey();
        apply(tx, namespace, Member.Source.MANUAL, old, Map.of(row, role));
        return requireManual(tx, namespace, user).get(0);
    }

    static void remove(Tx tx, Namespace namespace, List<Member> members) {
        apply(tx, namespace, Member.Source.MANUAL, members, Map.of());
    }

    static void removeEverywhere(Tx tx, User user) {
        for (Member member : all(tx, MEMBERSHIPS.USER_ID.in(Persons.rowsOf(user.key())))) {
            apply(tx, Namespaces.get(tx, member.namespaceKey()), member.source(), List.of(member), Map.of());
        }
    }

    /** The person's memberships that were added here. After a merge there can be several. */
    static List<Member> requireManual(Tx tx, Namespace namespace, User user) {
        List<Member> held = held(tx, namespace, user);
        List<Member> manual = held.stream().filter(member -> !member.mirrored()).toList();
        if (held.isEmpty()) {
            throw RefusalException.conflict(
                    user.username() + " is not a direct member of " + namespace.fullPath() + ".");
        }
        if (manual.isEmpty()) {
            throw RefusalException.conflict(user.username() + " is a member of " + namespace.fullPath()
                    + (held.get(0).source() == Member.Source.HOST
                            ? " on its Git host"
                            : " through the identity provider")
                    + ". Change that there, or block the user.");
        }
        return manual;
    }

    /**
     * Makes the namespace's memberships that come from a host exactly these.
     *
     * @return whether any changed
     */
    public static boolean mirror(Tx tx, Namespace namespace, Map<UUID, Role> rolesByUser) {
        Map<UUID, MemberRole> wanted = new HashMap<>();
        rolesByUser.forEach((user, role) -> wanted.put(user, MemberRole.of(role)));
        List<Member> present =
                all(tx, MEMBERSHIPS.NAMESPACE_ID.eq(namespace.key()).and(from(Member.Source.HOST)));
        return apply(tx, namespace, Member.Source.HOST, present, wanted);
    }

    /** Makes the memberships that an identity provider gives this very user exactly these. */
    public static void follow(Tx tx, UUID user, Map<UUID, MemberRole> rolesByNamespace) {
        List<Member> present = all(tx, MEMBERSHIPS.USER_ID.eq(user).and(from(Member.Source.IDENTITY_PROVIDER)));
        Set<UUID> namespaces = new TreeSet<>(rolesByNamespace.keySet());
        present.forEach(member -> namespaces.add(member.namespaceKey()));
        for (Namespace namespace : Namespaces.all(tx, NAMESPACES.ID.in(namespaces))) {
            MemberRole role = rolesByNamespace.get(namespace.key());
            apply(
                    tx,
                    namespace,
                    Member.Source.IDENTITY_PROVIDER,
                    present.stream()
                            .filter(member -> member.namespaceKey().equals(namespace.key()))
                            .toList(),
                    role == null ? Map.of() : Map.of(user, role));
        }
    }

    /** For when it has changed what the person's memberships are worth. */
    static void redecideFor(Tx tx, UUID person) {
        Namespaces.all(
                        tx,
                        NAMESPACES.ID.in(DSL.select(MEMBERSHIPS.NAMESPACE_ID)
                                .from(MEMBERSHIPS)
                                .where(MEMBERSHIPS.USER_ID.in(Persons.rowsOf(person)))))
                .forEach(namespace -> changed(tx, namespace));
        tx.publish(new PersonEvents.StandingChanged(
                tx,
                tx.sql().fetchValues(DSL.select(USERS.NUMBER).from(USERS).where(USERS.ID.in(Persons.rowsOf(person))))));
    }

    /** Turns the present memberships into the wanted ones, and returns whether they differed. */
    private static boolean apply(
            Tx tx, Namespace namespace, Member.Source source, List<Member> members, Map<UUID, MemberRole> wanted) {
        Map<UUID, MemberRole> present = members.stream().collect(toMap(Member::userKey, Member::heldRole));
        Set<UUID> differing = new TreeSet<>(wanted.keySet());
        differing.addAll(present.keySet());
        differing.removeIf(key -> Objects.equals(present.get(key), wanted.get(key)));
        if (differing.isEmpty()) {
            return false;
        }
        Map<UUID, User> users = Users.byKey(tx, differing);
        Set<UUID> persons = users.values().stream().map(User::key).collect(toSet());
        MembersChanging.around(tx, namespace, persons, () -> {
            for (UUID row : differing) {
                MemberRole role = wanted.get(row);
                write(tx, namespace, row, source, role);
                Audit.record(
                        tx,
                        role == null ? "member.remove" : present.containsKey(row) ? "member.update" : "member.add",
                        namespace.fullPath(),
                        Map.of(
                                "username", requireNonNull(users.get(row)).username(),
                                "role", CustomRoles.nameOf(tx, requireNonNullElse(role, present.get(row)))));
            }
        });
        changed(tx, namespace);
        return true;
    }

    private static void write(Tx tx, Namespace namespace, UUID user, Member.Source source, @Nullable MemberRole role) {
        if (role == null) {
            tx.sql()
                    .deleteFrom(MEMBERSHIPS)
                    .where(MEMBERSHIPS.NAMESPACE_ID.eq(namespace.key()), MEMBERSHIPS.USER_ID.eq(user), from(source))
                    .execute();
            return;
        }
        tx.sql()
                .insertInto(MEMBERSHIPS)
                .set(MEMBERSHIPS.ID, Ids.next())
                .set(MEMBERSHIPS.NAMESPACE_ID, namespace.key())
                .set(MEMBERSHIPS.USER_ID, user)
                .set(MEMBERSHIPS.SOURCE, source.name())
                .set(MEMBERSHIPS.ROLE, role.base().name())
                .set(MEMBERSHIPS.CUSTOM_ROLE_ID, role.customKey())
                .onConflict(
                        MEMBERSHIPS.ORGANIZATION_ID, MEMBERSHIPS.NAMESPACE_ID, MEMBERSHIPS.USER_ID, MEMBERSHIPS.SOURCE)
                .doUpdate()
                .set(MEMBERSHIPS.ROLE, role.base().name())
                .set(MEMBERSHIPS.CUSTOM_ROLE_ID, role.customKey())
                .execute();
    }

    private static List<Member> held(Tx tx, Namespace namespace, User user) {
        return all(
                tx,
                MEMBERSHIPS.NAMESPACE_ID.eq(namespace.key()).and(MEMBERSHIPS.USER_ID.in(Persons.rowsOf(user.key()))));
    }

    private static List<Member> all(Tx tx, Condition which) {
        return tx.sql().fetch(MEMBERSHIPS, which).map(Member::of);
    }

    private static Condition from(Member.Source source) {
        return MEMBERSHIPS.SOURCE.eq(source.name());
    }

    private static void changed(Tx tx, Namespace namespace) {
        Projects.redecideGoverned(tx, Namespaces.andBelow(namespace.key()));
        tx.publish(new NamespaceEvents.MembersChanged(tx, namespace));
    }
}
