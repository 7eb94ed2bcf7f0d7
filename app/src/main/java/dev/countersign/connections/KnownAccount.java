package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record;
import org.jooq.SelectConditionStep;

/**
 * An account on a Git host, as last seen.
 *
 * @param importedKey the user that was made for it
 * @param personKey the user that it is linked to; the imported one while it is not
 */
record KnownAccount(UUID importedKey, UUID personKey, String accountId, String login, String baseUrl) {
    static final String TYPE = "HostAccount";

    static final Condition LINKED = USERS.PERSON_ID.ne(USERS.ID);

    static SelectConditionStep<Record> select(Tx tx, Condition which) {
        return tx.sql()
                .select(List.of(
                        HOST_ACCOUNTS.USER_ID,
                        USERS.PERSON_ID,
                        HOST_ACCOUNTS.EXTERNAL_ID,
                        HOST_ACCOUNTS.LOGIN,
                        HOST_CONNECTIONS.BASE_URL))
                .from(HOST_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(HOST_ACCOUNTS.USER_ID))
                .join(HOST_CONNECTIONS)
                .on(HOST_CONNECTIONS.ID.eq(HOST_ACCOUNTS.CONNECTION_ID))
                .where(which);
    }

    /** Of several that have had one login, the one that had it last. */
    static Optional<KnownAccount> find(Tx tx, Condition which) {
        return select(tx, which).orderBy(HOST_ACCOUNTS.SEEN_AT.desc()).limit(1).fetchOptional(KnownAccount::of);
    }

    static KnownAccount of(Record row) {
        return new KnownAccount(
                row.get(HOST_ACCOUNTS.USER_ID),
                row.get(USERS.PERSON_ID),
                row.get(HOST_ACCOUNTS.EXTERNAL_ID),
                row.get(HOST_ACCOUNTS.LOGIN),
                row.get(HOST_CONNECTIONS.BASE_URL));
    }

    public String id() {
        return Ids.global(TYPE, importedKey);
    }

    public boolean linked() {
        return !personKey.equals(importedKey);
    }
}
