package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.USERS;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Persons;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.HostAccountsRecord;
import dev.countersign.engine.Reference;
import dev.countersign.hosts.HostAccount;
import dev.countersign.organizations.HostedUsers;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Ties hosts' accounts to users by the host's stable id. A matching name never makes two people one. */
@Component
public final class HostAccounts implements HostedUsers {

    @Override
    public boolean hasHostAccount(Tx tx, User user) {
        return tx.sql().fetchExists(HOST_ACCOUNTS, HOST_ACCOUNTS.USER_ID.in(Persons.rowsOf(user.key())));
    }

    @Override
    public boolean isImported(Tx tx, User user) {
        return tx.sql().fetchExists(HOST_ACCOUNTS, HOST_ACCOUNTS.USER_ID.eq(user.key()));
    }

    /** The imported user for each account's id, linked or not. Empty if some account is new or renamed, which takes {@link #adopt}. */
    public static Optional<Map<String, UUID>> known(Tx tx, UUID connection, Collection<HostAccount> accounts) {
        Map<String, HostAccountsRecord> stored = stored(tx, connection, accounts);
        return accounts.stream().allMatch(account -> isCurrent(stored.get(account.id()), account))
                ? Optional.of(stored.values().stream()
                        .collect(toMap(HostAccountsRecord::getExternalId, HostAccountsRecord::getUserId)))
                : Optional.empty();
    }

    /** The imported user for the id of each of these accounts that has one. */
    public static Map<String, UUID> usersById(Tx tx, UUID connection, Collection<HostAccount> accounts) {
        return stored(tx, connection, accounts).values().stream()
                .collect(toMap(HostAccountsRecord::getExternalId, HostAccountsRecord::getUserId));
    }

    /** The user for each account's id, created where there is none. Call it while restructuring. */
    public static Map<String, UUID> adopt(Tx tx, UUID connection, Collection<HostAccount> accounts) {
        Map<String, HostAccountsRecord> stored = stored(tx, connection, accounts);
        Map<String, UUID> users = new HashMap<>();
        for (HostAccount account : accounts) {
            HostAccountsRecord row = stored.get(account.id());
            if (!users.containsKey(account.id())) {
                UUID user = row == null
                        ? Users.admit(tx, account.login(), account.name(), name -> false)
                                .key()
                        : row.getUserId();
                users.put(account.id(), user);
                if (!isCurrent(row, account)) {
                    save(tx, connection, account, user);
                }
            }
        }
        return users;
    }

    /** Who last had this login on the host. */
    public static Optional<Long> numberOfLogin(Tx tx, UUID connection, String login) {
        return tx.sql()
                .select(USERS.NUMBER)
                .from(HOST_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(HOST_ACCOUNTS.USER_ID))
                .where(
                        HOST_ACCOUNTS.CONNECTION_ID.eq(connection),
                        HOST_ACCOUNTS.LOGIN_KEY.eq(login.toLowerCase(Locale.ROOT)))
                .orderBy(HOST_ACCOUNTS.SEEN_AT.desc())
                .limit(1)
                .fetchOptional(USERS.NUMBER);
    }

    public static Optional<Long> numberOfId(Tx tx, UUID connection, String accountId) {
        return tx.sql()
                .select(USERS.NUMBER)
                .from(HOST_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(HOST_ACCOUNTS.USER_ID))
                .where(HOST_ACCOUNTS.CONNECTION_ID.eq(connection), HOST_ACCOUNTS.EXTERNAL_ID.eq(accountId))
                .fetchOptional(USERS.NUMBER);
    }

    /** For each of these persons, an account that the host lets into the project. One who has none has no entry. */
    public static Map<UUID, HostAccount> ofMembers(Tx tx, UUID connection, UUID project, Collection<UUID> persons) {
        return tx.sql()
                .select(USERS.PERSON_ID, HOST_ACCOUNTS.EXTERNAL_ID, HOST_ACCOUNTS.LOGIN)
                .distinctOn(USERS.PERSON_ID)
                .from(HOST_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(HOST_ACCOUNTS.USER_ID))
                .join(MEMBERSHIPS)
                .on(MEMBERSHIPS.USER_ID.eq(USERS.ID), MEMBERSHIPS.SOURCE.eq(Member.Source.HOST.name()))
                .where(
                        HOST_ACCOUNTS.CONNECTION_ID.eq(connection),
                        MEMBERSHIPS.NAMESPACE_ID.eq(project),
                        USERS.PERSON_ID.in(persons))
                .orderBy(USERS.PERSON_ID, USERS.NUMBER)
                .fetchMap(USERS.PERSON_ID, row -> new HostAccount(row.value2(), row.value3(), row.value3()));
    }

    /** The host's login for each of these usernames that has one; of several, the one that was seen first. */
    public static Map<String, String> logins(Tx tx, UUID connection, Collection<String> usernames) {
        var person = USERS.as("person");
        return tx.sql()
                .select(person.USERNAME, HOST_ACCOUNTS.LOGIN)
                .distinctOn(person.USERNAME)
                .from(HOST_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(HOST_ACCOUNTS.USER_ID))
                .join(person)
                .on(person.ID.eq(USERS.PERSON_ID))
                .where(HOST_ACCOUNTS.CONNECTION_ID.eq(connection), person.USERNAME.in(usernames))
                .orderBy(person.USERNAME, USERS.NUMBER)
                .fetchMap(person.USERNAME, HOST_ACCOUNTS.LOGIN);
    }

    /** Every login, in lower case, that these persons have on the host. */
    public static Set<String> loginsOf(Tx tx, UUID connection, Collection<UUID> persons) {
        return tx.sql()
                .selectFrom(HOST_ACCOUNTS)
                .where(HOST_ACCOUNTS.CONNECTION_ID.eq(connection), HOST_ACCOUNTS.USER_ID.in(Persons.rowsOf(persons)))
                .fetchSet(HOST_ACCOUNTS.LOGIN_KEY);
    }

    public static Optional<User> userOf(Tx tx, UUID connection, String accountId) {
        return tx.sql()
                .fetchOptional(
                        HOST_ACCOUNTS,
                        HOST_ACCOUNTS.CONNECTION_ID.eq(connection),
                        HOST_ACCOUNTS.EXTERNAL_ID.eq(accountId))
                .map(row -> Users.get(tx, row.getUserId()));
    }

    private static boolean isCurrent(@Nullable HostAccountsRecord row, HostAccount account) {
        return row != null && row.getLogin().equals(account.login());
    }

    private static Map<String, HostAccountsRecord> stored(Tx tx, UUID connection, Collection<HostAccount> accounts) {
        Set<String> ids = accounts.stream().map(HostAccount::id).collect(toSet());
        return tx.sql()
                .fetch(HOST_ACCOUNTS, HOST_ACCOUNTS.CONNECTION_ID.eq(connection), HOST_ACCOUNTS.EXTERNAL_ID.in(ids))
                .intoMap(HOST_ACCOUNTS.EXTERNAL_ID);
    }

    private static void save(Tx tx, UUID connection, HostAccount account, UUID user) {
        tx.sql()
                .insertInto(HOST_ACCOUNTS)
                .set(HOST_ACCOUNTS.CONNECTION_ID, connection)
                .set(HOST_ACCOUNTS.EXTERNAL_ID, account.id())
                .set(HOST_ACCOUNTS.USER_ID, user)
                .set(HOST_ACCOUNTS.LOGIN, account.login())
                .set(HOST_ACCOUNTS.SEEN_AT, tx.now())
                .onConflict(HOST_ACCOUNTS.ORGANIZATION_ID, HOST_ACCOUNTS.CONNECTION_ID, HOST_ACCOUNTS.EXTERNAL_ID)
                .doUpdate()
                .set(HOST_ACCOUNTS.LOGIN, account.login())
                .set(HOST_ACCOUNTS.SEEN_AT, tx.now())
                .execute();
        Audit.record(tx, "host_account.mirror", account.login(), Map.of("accountId", account.id()));
        tx.publish(new NameTaken(tx, Reference.Kind.USER));
    }
}
