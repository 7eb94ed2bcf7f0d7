package dev.countersign.organizations;

import static dev.countersign.db.Tables.USERS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.engine.Reference;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;

/** Finds and changes users. */
public final class Users {
    private Users() {}

    /** Usernames are matched without regard to case. */
    public static Optional<User> find(Tx tx, String username) {
        return tx.sql()
                .fetchOptional(USERS, named(username), USERS.DELETED_AT.isNull())
                .map(User::of);
    }

    /** For a username in a mutation's input. Every user may list the others, so the refusal gives nothing away. */
    public static User require(Tx tx, String username) {
        return find(tx, username)
                .orElseThrow(() -> RefusalException.invalid("There is no user " + Inputs.quote(username) + "."));
    }

    /** Deleted users included, since what they did is still on record. */
    public static Map<UUID, User> byKey(Tx tx, Collection<UUID> keys) {
        return tx.sql().fetch(USERS, USERS.ID.in(keys)).intoMap(USERS.ID, User::of);
    }

    public static User get(Tx tx, UUID key) {
        return User.of(tx.sql().fetchSingle(USERS, USERS.ID.eq(key)));
    }

    /** For a batch loader: the user that each source points at, in the same order. */
    public static <S> List<User> of(Tx tx, List<S> sources, Function<S, UUID> key) {
        Map<UUID, User> users = byKey(tx, sources.stream().map(key).collect(toSet()));
        return sources.stream().map(key).map(users::get).toList();
    }

    /** For a batch loader, where a source may point at nobody. */
    public static <S> Map<S, User> ofAny(Tx tx, List<S> sources, Function<S, @Nullable UUID> key) {
        Map<UUID, User> users =
                byKey(tx, sources.stream().map(key).filter(Objects::nonNull).collect(toSet()));
        Map<S, User> loaded = new HashMap<>();
        sources.forEach(source -> loaded.computeIfAbsent(source, each -> users.get(key.apply(each))));
        return loaded;
    }

    /** Deleted users included. */
    public static Map<String, User> byUsername(Tx tx, Collection<String> usernames) {
        List<String> keys =
                usernames.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
        return tx.sql().fetch(USERS, USERS.USERNAME_KEY.in(keys)).intoMap(USERS.USERNAME, User::of);
    }

    public static boolean isTaken(Tx tx, String username) {
        return tx.sql().fetchExists(USERS, named(username));
    }

    public static User create(Tx tx, String username, String name, Role organizationRole) {
        if (isTaken(tx, Inputs.path("username", username))) {
            throw RefusalException.duplicate("The username " + Inputs.quote(username) + " is taken.");
        }
        User user = new User(
                Ids.next(),
                Numbers.next(tx, Reference.Kind.USER),
                username,
                Inputs.name("name", name),
                organizationRole);
        tx.sql()
                .insertInto(USERS, USERS.ID, USERS.NUMBER, USERS.USERNAME, USERS.NAME, USERS.ORGANIZATION_ROLE)
                .values(user.key(), user.number(), username, user.name(), organizationRole.name())
                .execute();
        Audit.record(tx, "user.create", username, Map.of("organizationRole", organizationRole.key()));
        tx.publish(new NameTaken(tx, Reference.Kind.USER));
        return user;
    }

    static User update(Tx tx, User user, String name, Role organizationRole) {
        User updated =
                new User(user.key(), user.number(), user.username(), Inputs.name("name", name), organizationRole);
        tx.sql()
                .update(USERS)
                .set(USERS.NAME, updated.name())
                .set(USERS.ORGANIZATION_ROLE, organizationRole.name())
                .where(USERS.ID.eq(user.key()))
                .execute();
        requireAnOwner(tx);
        Audit.record(
                tx,
                "user.update",
                user.username(),
                Map.of("name", updated.name(), "organizationRole", organizationRole.key()));
        return updated;
    }

    /** The user's tokens stop working and their approvals stop counting. Their history stays. */
    static void delete(Tx tx, User user) {
        Members.removeEverywhere(tx, user);
        tx.sql()
                .update(USERS)
                .set(USERS.DELETED_AT, tx.now())
                .where(USERS.ID.eq(user.key()))
                .execute();
        requireAnOwner(tx);
        Audit.record(tx, "user.delete", user.username());
    }

    private static void requireAnOwner(Tx tx) {
        if (!tx.sql()
                .fetchExists(
                        USERS, USERS.ORGANIZATION_ROLE.eq(Role.ORGANIZATION_OWNER.name()), USERS.DELETED_AT.isNull())) {
            throw RefusalException.conflict("The organization would have no owner. Make someone else an owner first.");
        }
    }

    private static Condition named(String username) {
        return USERS.USERNAME_KEY.eq(username.toLowerCase(Locale.ROOT));
    }
}
