package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/** The service account that stands for a host's CI. Its reports are that account's, and blocking it shuts the jobs' tokens out. */
public final class CiAccounts {
    private CiAccounts() {}

    public static Optional<UUID> find(Tx tx, UUID connection) {
        return tx.sql()
                .select(USERS.ID)
                .from(HOST_CONNECTIONS)
                .join(USERS)
                .on(USERS.ID.eq(HOST_CONNECTIONS.CI_USER_ID))
                .where(HOST_CONNECTIONS.ID.eq(connection), USERS.DELETED_AT.isNull())
                .fetchOptional(USERS.ID);
    }

    /** Creates it if there is none. Call it while restructuring. */
    public static UUID ensure(Tx tx, HostConnection connection) {
        return find(tx, connection.key()).orElseGet(() -> {
            UUID user = Users.admitServiceAccount(
                            tx,
                            connection.kind().name().toLowerCase(Locale.ROOT) + "-ci",
                            "CI of " + connection.baseUrl().getHost())
                    .key();
            tx.sql()
                    .update(HOST_CONNECTIONS)
                    .set(HOST_CONNECTIONS.CI_USER_ID, user)
                    .where(HOST_CONNECTIONS.ID.eq(connection.key()))
                    .execute();
            return user;
        });
    }
}
