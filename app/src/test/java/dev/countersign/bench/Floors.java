package dev.countersign.bench;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.postgresql.PGStatement;

/** What the same database needs for the bare writing and reading, on tables of their own with no row-level security. */
record Floors(Duration links, Duration rows) {
    private static final int RUNS = 3;
    private static final int BATCH = 1000;

    private interface Work {
        void run() throws SQLException;
    }

    static Floors measure(Subject subject) throws SQLException {
        try (Database database = subject.database().another()) {
            database.execute("""
                    create schema floor;
                    create table floor.projects (id uuid primary key);
                    create table floor.policies (id uuid primary key);
                    create table floor.links (
                        project_id uuid references floor.projects,
                        policy_id uuid references floor.policies,
                        primary key (project_id, policy_id));
                    create table floor.facts (id bigint primary key, content bytea not null);
                    create table floor.results (id bigint primary key, content bytea not null);
                    insert into floor.projects select uuidv7() from generate_series(1, %d)""".formatted(subject.projects()));
            Floors floors = new Floors(links(database), rows(database, subject.mergeRequests()));
            database.execute("drop schema floor cascade");
            return floors;
        }
    }

    /** One statement, which links one policy to every project. */
    private static Duration links(Database database) throws SQLException {
        UUID policy = database.value(UUID.class, "insert into floor.policies values (uuidv7()) returning id");
        database.execute("vacuum analyze floor.projects, floor.policies");
        return median(
                database,
                "floor.links",
                () -> database.execute("insert into floor.links select id, '" + policy + "' from floor.projects"));
    }

    /** One cursor and batched inserts, in one transaction. The bytes are random, as compressed facts nearly are. */
    private static Duration rows(Database database, int count) throws SQLException {
        Dice dice = new Dice(count);
        List<byte[]> facts =
                Stream.generate(() -> dice.bytes(4096)).limit(BATCH).toList();
        List<byte[]> results =
                Stream.generate(() -> dice.bytes(2048)).limit(BATCH).toList();
        Connection connection = database.connection();
        try (PreparedStatement insert = connection.prepareStatement("insert into floor.facts values (?, ?)")) {
            for (int id = 1; id <= count; id++) {
                add(insert, id, facts);
            }
            insert.executeBatch();
        }
        database.execute("vacuum analyze floor.facts");
        return median(database, "floor.results", () -> {
            connection.setAutoCommit(false);
            try (PreparedStatement select = connection.prepareStatement("select id, content from floor.facts");
                    PreparedStatement insert = connection.prepareStatement("insert into floor.results values (?, ?)")) {
                // The driver would otherwise fetch a statement's first results as text, at twice the size.
                select.unwrap(PGStatement.class).setPrepareThreshold(-1);
                select.setFetchSize(BATCH);
                try (ResultSet read = select.executeQuery()) {
                    for (int id = 1; read.next(); id++) {
                        Round.check(read.getBytes(2).length == 4096, "a row of the floor is read whole");
                        add(insert, id, results);
                    }
                }
                insert.executeBatch();
            }
            connection.commit();
            connection.setAutoCommit(true);
        });
    }

    private static void add(PreparedStatement insert, int id, List<byte[]> contents) throws SQLException {
        insert.setLong(1, id);
        insert.setBytes(2, contents.get(id % BATCH));
        insert.addBatch();
        if (id % BATCH == 0) {
            insert.executeBatch();
        }
    }

    private static Duration median(Database database, String written, Work work) throws SQLException {
        List<Duration> times = new ArrayList<>();
        for (int run = 0; run < RUNS; run++) {
            database.execute("truncate " + written);
            database.execute("checkpoint");
            long start = System.nanoTime();
            work.run();
            times.add(Duration.ofNanos(System.nanoTime() - start));
        }
        return times.stream().sorted().toList().get(RUNS / 2);
    }
}
