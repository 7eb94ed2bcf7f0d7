package dev.countersign.organizations;

import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.UsersRecord;
import dev.countersign.engine.Reference;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.SqlArrays;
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
import java.util.function.Predicate;
import org.jooq.Condition;
import org.jooq.Field;
import org.jspecify.annotations.Nullable;

/** Finds and creates users. A user who has been merged into another is found as that one: see {@link Persons}. */
public final class Users {
    /** One of the rows of {@code users} that make up a person. */
    public record Alias(UUID key, long number, String username) {}

    static final Condition UNMERGED = USERS.PERSON_ID.eq(USERS.ID);

    private static final int MAX_NAME = 255;
    private static final dev.countersign.db.tables.Users PERSON = USERS.as("person");

    private Users() {}

    /** Usernames are matched without regard to case. */
    public static Optional<User> find(Tx tx, String username) {
        return findAlias(tx, username).map(alias -> get(tx, alias.key()));
    }

    /** The very row that has this name. What is stored under it stays with it when a merge is undone. */
    public static Optional<Alias> findAlias(Tx tx, String username) {
        return tx.sql()
                .fetchOptional(USERS, named(username), USERS.DELETED_AT.isNull())
                .map(Users::alias);
    }

    /** For a username in a mutation's input. Every user may list the others, so the refusal gives nothing away. */
    public static Alias requireAlias(Tx tx, String username) {
        return findAlias(tx, username)
                .orElseThrow(() -> RefusalException.invalid("There is no user " + Inputs.quote(username) + "."));
    }

    public static User require(Tx tx, String username) {
        return get(tx, requireAlias(tx, username).key());
    }

    /** The person for each key. Deleted users included, since what they did is still on record. */
    public static Map<UUID, User> byKey(Tx tx, Collection<UUID> keys) {
        return persons(tx, USERS.ID, SqlArrays.among(USERS.ID, keys));
    }

    /** The person for each username. Deleted users included. */
    public static Map<String, User> byUsername(Tx tx, Collection<String> usernames) {
        List<String> keys =
                usernames.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
        return persons(tx, USERS.USERNAME, SqlArrays.amongTexts(USERS.USERNAME_KEY, keys));
    }

    public static User get(Tx tx, UUID key) {
        return requireNonNull(byKey(tx, List.of(key)).get(key));
    }

    /** The rows that have been merged into each of these persons. One with none has no entry. */
    public static Map<UUID, List<Alias>> mergedInto(Tx tx, Collection<User> persons) {
        return tx.sql()
                .selectFrom(USERS)
                .where(
                        SqlArrays.among(
                                USERS.PERSON_ID, persons.stream().map(User::key).collect(toSet())),
                        UNMERGED.not())
                .orderBy(USERS.NUMBER)
                .fetchGroups(USERS.PERSON_ID, Users::alias);
    }

    /** Whether one of these keys is the person's, under any of their names. */
    public static boolean isAmong(Tx tx, UUID person, Collection<UUID> keys) {
        return tx.sql().fetchExists(USERS, USERS.ID.in(keys), USERS.PERSON_ID.eq(person));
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

    public static User create(Tx tx, String username, String name, Role organizationRole) {
        return insert(tx, username, name, organizationRole, /* serviceAccount= */ false);
    }

    /** For our own use, under a name like this one that is free. */
    public static User admitServiceAccount(Tx tx, String wanted, String name) {
        String username = Inputs.freePath(wanted, candidate -> tx.sql().fetchExists(USERS, named(candidate)));
        return createServiceAccount(tx, username, name, Role.ORGANIZATION_MEMBER);
    }

    static User createServiceAccount(Tx tx, String username, String name, Role organizationRole) {
        return insert(tx, username, name, organizationRole, /* serviceAccount= */ true);
    }

    /** For someone whom a host or an identity provider names. A name that is taken gets a number: it never makes two people one. */
    public static User admit(Tx tx, String login, String displayName, Predicate<String> reserved) {
        String username = Inputs.freePath(
                login, candidate -> reserved.test(candidate) || tx.sql().fetchExists(USERS, named(candidate)));
        String name = displayName.replaceAll("\\p{Cc}", " ").strip();
        return create(
                tx, username, name.isEmpty() || name.length() > MAX_NAME ? username : name, Role.ORGANIZATION_MEMBER);
    }

    private static User insert(Tx tx, String username, String name, Role organizationRole, boolean serviceAccount) {
        if (tx.sql().fetchExists(USERS, named(Inputs.path("username", username)))) {
            throw RefusalException.duplicate("The username " + Inputs.quote(username) + " is taken.");
        }
        UUID key = Ids.next();
        UsersRecord row = tx.sql()
                .insertInto(USERS)
                .set(USERS.ID, key)
                .set(USERS.PERSON_ID, key)
                .set(USERS.NUMBER, Numbers.next(tx, Reference.Kind.USER))
                .set(USERS.USERNAME, username)
                .set(USERS.NAME, Inputs.name("name", name))
                .set(USERS.ORGANIZATION_ROLE, organizationRole.name())
                .set(USERS.SERVICE_ACCOUNT, serviceAccount)
                .returning()
                .fetchSingle();
        Audit.record(
                tx,
                serviceAccount ? "service_account.create" : "user.create",
                username,
                Map.of("organizationRole", organizationRole.key()));
        tx.publish(new NameTaken(tx, Reference.Kind.USER));
        return User.of(row);
    }

    private static <K> Map<K, User> persons(Tx tx, Field<K> key, Condition which) {
        return tx.sql()
                .select(PERSON.fields())
                .select(key)
                .from(USERS)
                .join(PERSON)
                .on(PERSON.ID.eq(USERS.PERSON_ID))
                .where(which)
                .fetchMap(key, row -> User.of(row.into(PERSON)));
    }

    private static Alias alias(UsersRecord row) {
        return new Alias(row.getId(), row.getNumber(), row.getUsername());
    }

    private static Condition named(String username) {
        return USERS.USERNAME_KEY.eq(username.toLowerCase(Locale.ROOT));
    }
}
