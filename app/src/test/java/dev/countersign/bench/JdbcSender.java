package dev.countersign.bench;

import dev.countersign.platform.Ids;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;

/** Writes what a delivery writes, to the same tables, in one transaction. The body is compressed beforehand, and nothing is looked up or checked. */
final class JdbcSender implements IntakeBench.Sender {
    private final Database database;
    private final PreparedStatement want;
    private final PreparedStatement holdBack;
    private final PreparedStatement store;

    JdbcSender(Database database, UUID organization, UUID connection) throws SQLException {
        this.database = database;
        database.connection().setAutoCommit(false);
        String row = " where organization_id = '" + organization + "' and project_id = ? and iid = ?";
        want = database.connection()
                .prepareStatement(
                        "update host_merge_requests set wanted = wanted + 1, whole_wanted = wanted + 1, retry_at = null, burst_since = now(), burst_until = now()"
                                + row);
        holdBack = database.connection()
                .prepareStatement("update merge_requests set facts_owed = true" + row + " and not facts_owed");
        store = database.connection()
                .prepareStatement(
                        "insert into webhook_deliveries (organization_id, id, connection_id, external_id, event, outcome, summary, received_at, body) values ('"
                                + organization + "', ?, '" + connection
                                + "', ?, 'pull_request_sync', 'ROUTED', 'Merge request 1 of hosted/service-1.', now(), ?) on conflict do nothing");
    }

    @Override
    public void send(IntakeBench.Event event) throws SQLException {
        for (PreparedStatement update : List.of(want, holdBack)) {
            update.setObject(1, event.project());
            update.setLong(2, event.number());
            update.executeUpdate();
        }
        store.setObject(1, Ids.next());
        store.setString(2, UUID.randomUUID().toString());
        store.setBytes(3, event.packed());
        store.executeUpdate();
        database.connection().commit();
    }

    @Override
    public void close() throws SQLException {
        database.close();
    }
}
