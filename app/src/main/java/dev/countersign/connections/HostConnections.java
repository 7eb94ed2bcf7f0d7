package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.WEBHOOK_DIRECTORY;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.HostConnectionsRecord;
import dev.countersign.db.tables.records.WebhookDirectoryRecord;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Stores connections. */
public final class HostConnections {
    public record Created(Tx tx, HostConnection connection) {}

    /** The credential may be new, so work that failed is worth trying at once. */
    public record Updated(Tx tx, HostConnection connection) {}

    /** A listener may refuse. */
    public record SettingsChanged(Tx tx, HostConnection connection, HostSettings before) {}

    /** About to be deleted. A listener refuses if something depends on it, or else adds a warning. */
    public record Deleting(Tx tx, HostConnection connection, boolean force, List<String> warnings) {}

    private HostConnections() {}

    /** The organization that a webhook address belongs to. */
    public static Optional<UUID> organizationOf(DSLContext sql, UUID key) {
        return sql.fetchOptional(WEBHOOK_DIRECTORY, WEBHOOK_DIRECTORY.CONNECTION_ID.eq(key))
                .map(WebhookDirectoryRecord::getOrganizationId);
    }

    public static Optional<HostConnection> find(Tx tx, UUID key) {
        return tx.sql()
                .fetchOptional(HOST_CONNECTIONS, HOST_CONNECTIONS.ID.eq(key))
                .map(HostConnection::of);
    }

    public static HostConnection get(Tx tx, UUID key) {
        return find(tx, key).orElseThrow(NotFoundException::new);
    }

    /** The same, and it cannot be deleted until the transaction ends. */
    public static HostConnection hold(Tx tx, UUID key) {
        return tx.sql()
                .selectFrom(HOST_CONNECTIONS)
                .where(HOST_CONNECTIONS.ID.eq(key))
                .forKeyShare()
                .fetchOptional(HostConnection::of)
                .orElseThrow(NotFoundException::new);
    }

    /** Empty for a reported project. */
    public static Optional<HostConnection> ofProject(Tx tx, UUID project) {
        return tx.sql()
                .fetchOptional(
                        HOST_CONNECTIONS,
                        HOST_CONNECTIONS.ID.in(DSL.select(HOST_REPOSITORIES.CONNECTION_ID)
                                .from(HOST_REPOSITORIES)
                                .where(HOST_REPOSITORIES.ID.eq(project))))
                .map(HostConnection::of);
    }

    static HostConnection create(Tx tx, HostConnection connection) {
        if (tx.sql()
                .fetchExists(
                        HOST_CONNECTIONS,
                        HOST_CONNECTIONS.BASE_URL.eq(connection.baseUrl().toString()))) {
            throw RefusalException.duplicate(
                    connection.baseUrl() + " is connected already. Use hostConnectionUpdate to change its credential.");
        }
        tx.sql().insertInto(HOST_CONNECTIONS).set(row(connection)).execute();
        tx.sql()
                .insertInto(WEBHOOK_DIRECTORY, WEBHOOK_DIRECTORY.CONNECTION_ID, WEBHOOK_DIRECTORY.ORGANIZATION_ID)
                .values(connection.key(), tx.organizationId())
                .execute();
        audit(tx, "create", connection);
        tx.publish(new Created(tx, connection));
        return connection;
    }

    static HostConnection update(
            Tx tx, UUID key, HostConnectionsRecord changes, HostSettings.@Nullable Input settings) {
        HostSettings before = get(tx, key).settings();
        if (settings != null) {
            before.with(settings).writeTo(changes);
        }
        tx.sql()
                .update(HOST_CONNECTIONS)
                .set(changes)
                .where(HOST_CONNECTIONS.ID.eq(key))
                .execute();
        HostConnection connection = get(tx, key);
        audit(tx, "update", connection);
        HostOutages.retryNow(tx, key);
        tx.publish(new Updated(tx, connection));
        if (!connection.settings().equals(before)) {
            Audit.record(
                    tx,
                    "host_connection.set_settings",
                    connection.baseUrl().toString(),
                    Map.of("from", before, "to", connection.settings()));
            tx.publish(new SettingsChanged(tx, connection, before));
        }
        return connection;
    }

    public static List<HostConnection> all(Tx tx) {
        return tx.sql()
                .selectFrom(HOST_CONNECTIONS)
                .orderBy(HOST_CONNECTIONS.ID)
                .fetch(HostConnection::of);
    }

    public static void setReleased(Tx tx, HostConnection connection, boolean released) {
        tx.sql()
                .update(HOST_CONNECTIONS)
                .set(HOST_CONNECTIONS.RELEASED_AT, released ? tx.now() : null)
                .where(HOST_CONNECTIONS.ID.eq(connection.key()))
                .execute();
        HostOutages.retryNow(tx, connection.key());
        audit(tx, released ? "release" : "resume", connection);
    }

    /** Returns a sentence for each thing that stays on the host. */
    static List<String> delete(Tx tx, HostConnection connection, boolean force) {
        List<String> warnings = new ArrayList<>();
        tx.publish(new Deleting(tx, connection, force, warnings));
        tx.sql()
                .deleteFrom(HOST_CONNECTIONS)
                .where(HOST_CONNECTIONS.ID.eq(connection.key()))
                .execute();
        tx.sql()
                .deleteFrom(WEBHOOK_DIRECTORY)
                .where(WEBHOOK_DIRECTORY.CONNECTION_ID.eq(connection.key()))
                .execute();
        audit(tx, "delete", connection);
        return warnings;
    }

    private static HostConnectionsRecord row(HostConnection connection) {
        HostConnectionsRecord row = new HostConnectionsRecord();
        row.setId(connection.key());
        row.setKind(connection.kind().name());
        row.setName(connection.name());
        row.setBaseUrl(connection.baseUrl().toString());
        row.setAppId(connection.appId());
        connection.settings().writeTo(row);
        row.setAccountId(connection.accountId());
        row.setSealedToken(connection.sealedToken());
        row.setSealedWebhookSecret(connection.sealedWebhookSecret());
        return row;
    }

    private static void audit(Tx tx, String verb, HostConnection connection) {
        Audit.record(
                tx,
                "host_connection." + verb,
                connection.baseUrl().toString(),
                Map.of(
                        "name",
                        connection.name(),
                        "accountId",
                        connection.accountId(),
                        "oauthClientId",
                        requireNonNullElse(connection.oauthClientId(), "")));
    }
}
