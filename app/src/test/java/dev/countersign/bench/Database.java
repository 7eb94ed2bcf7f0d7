package dev.countersign.bench;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** A plain JDBC connection to the benchmark's own database, as its superuser: COPY does not work under row-level security. */
final class Database implements AutoCloseable {
    private final String url;
    private final String password;
    private final Connection connection;

    Database(String url, String password) throws SQLException {
        this.url = url;
        this.password = password;
        this.connection = DriverManager.getConnection(url, "postgres", password);
    }

    Database another() throws SQLException {
        return new Database(url, password);
    }

    Connection connection() {
        return connection;
    }

    void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    synchronized <T> T value(Class<T> type, String sql, Object... parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            try (ResultSet rows = statement.executeQuery()) {
                return rows.next() ? rows.getObject(1, type) : null;
            }
        }
    }

    long count(String sql, Object... parameters) throws SQLException {
        return value(Long.class, "select count(*) from " + sql, parameters);
    }

    /** Does now what autovacuum and the checkpointer would have done in a database that had grown over time. */
    void rest() throws SQLException {
        execute("vacuum analyze");
        execute("checkpoint");
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
