package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_COMMITS;
import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.HOST_MERGE_QUEUES;
import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_UPKEEP;
import static dev.countersign.db.Tables.PUBLICATIONS;
import static java.util.Objects.requireNonNull;

import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Backoff;
import dev.countersign.platform.metrics.Gauged;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * One of the tables that list work for a host. A row is due while {@code done < wanted}, so that a burst of events
 * becomes one piece of work, and again at {@code poll_at}, which heals what no event announced.
 */
final class Backlog {
    static final Backlog NAMESPACES_TO_READ = new Backlog(HOST_NAMESPACES);
    static final Backlog REPOSITORIES_TO_READ = new Backlog(HOST_REPOSITORIES);
    static final Backlog MERGE_REQUESTS_TO_READ = new Backlog(HOST_MERGE_REQUESTS);
    static final Backlog TO_PUBLISH = new Backlog(PUBLICATIONS);

    static final Backlog QUEUES_TO_PUBLISH = new Backlog(HOST_MERGE_QUEUES);
    static final Backlog COMMITS_TO_READ = new Backlog(HOST_COMMITS);
    static final Backlog UPKEEP = new Backlog(HOST_UPKEEP);
    static final List<Backlog> ALL = List.of(
            NAMESPACES_TO_READ,
            REPOSITORIES_TO_READ,
            MERGE_REQUESTS_TO_READ,
            TO_PUBLISH,
            QUEUES_TO_PUBLISH,
            COMMITS_TO_READ,
            UPKEEP);

    /**
     * A row, and how much had been asked of it when the work began. What is asked later stays due.
     *
     * @param pollDueSince when its time for a poll came, if it has
     */
    record Item(UUID key, long wanted, long done, @Nullable Instant pollDueSince, int failures) {
        boolean pollDue() {
            return pollDueSince != null;
        }

        boolean isOwed() {
            return done < wanted;
        }
    }

    private final Table<?> table;
    private final Field<UUID> id;
    private final Field<UUID> connection;
    private final Field<Long> wanted;
    private final Field<Long> done;
    private final Field<Instant> pollAt;
    private final Field<Instant> retryAt;
    private final Field<Integer> failures;
    private final Field<String> lastError;

    private Backlog(Table<?> table) {
        this.table = table;
        this.id = column(table, PUBLICATIONS.ID);
        this.connection = column(table, PUBLICATIONS.CONNECTION_ID);
        this.wanted = column(table, PUBLICATIONS.WANTED);
        this.done = column(table, PUBLICATIONS.DONE);
        this.pollAt = column(table, PUBLICATIONS.POLL_AT);
        this.retryAt = column(table, PUBLICATIONS.RETRY_AT);
        this.failures = column(table, PUBLICATIONS.FAILURES);
        this.lastError = column(table, PUBLICATIONS.LAST_ERROR);
    }

    /** Returns whether there was such a row. */
    boolean want(Tx tx, Condition which) {
        return tx.sql()
                        .update(table)
                        .set(wanted, wanted.plus(1))
                        .setNull(retryAt)
                        .where(which)
                        .execute()
                > 0;
    }

    /** Has these polled now. Unlike what is wanted, that waits for events and for room in the rate limit. */
    void pollNow(Tx tx, Condition which) {
        tx.sql()
                .update(table)
                .set(pollAt, tx.now())
                .where(which, pollAt.gt(tx.now()))
                .execute();
    }

    /** Asked at every wake-up, so it stops at a connection's first row, however long its backlog is. */
    Set<UUID> connectionsDue(Tx tx) {
        Field<Integer> first = DSL.field(DSL.selectOne()
                .from(table)
                .where(
                        connection.eq(HOST_CONNECTIONS.ID),
                        ready(tx),
                        done.lt(wanted).or(pollAt.le(tx.now())))
                .limit(DSL.inline(1)));
        return tx.sql()
                .select(HOST_CONNECTIONS.ID)
                .from(HOST_CONNECTIONS)
                .where(first.isNotNull())
                .fetchSet(HOST_CONNECTIONS.ID);
    }

    Optional<Item> nextWanted(Tx tx, UUID connectionKey, Condition which) {
        return next(tx, connectionKey, done.lt(wanted).and(which));
    }

    Optional<Item> nextToPoll(Tx tx, UUID connectionKey) {
        return next(tx, connectionKey, pollAt.le(tx.now()));
    }

    /** With no time for the next poll, the row rests until it is wanted again. */
    void finish(Tx tx, Item item, @Nullable Instant nextPoll) {
        finish(tx, item, DSL.val(nextPoll, pollAt));
    }

    /** For work that did less than a poll does, and so must not put the next one off. */
    void finishKeepingPoll(Tx tx, Item item, Instant latestPoll) {
        finish(tx, item, DSL.least(pollAt, DSL.val(latestPoll, pollAt)));
    }

    private void finish(Tx tx, Item item, Field<Instant> nextPoll) {
        tx.sql()
                .update(table)
                .set(done, item.wanted())
                .set(pollAt, nextPoll)
                // Whoever has asked again meanwhile has also said when.
                .set(retryAt, DSL.when(wanted.gt(item.wanted()), retryAt))
                .set(failures, 0)
                .setNull(lastError)
                .where(id.eq(item.key()))
                .execute();
    }

    /** Sets the row aside for a while, longer after each failure, so that it holds up no other. */
    void fail(Tx tx, Item item, String error, Duration askedFor) {
        tx.sql()
                .update(table)
                .set(retryAt, tx.now().plus(Backoff.after(item.failures(), askedFor)))
                .set(failures, failures.plus(1))
                .set(lastError, Inputs.storable(error))
                .where(id.eq(item.key()))
                .execute();
    }

    /** Sets the row aside, though nothing is wrong with it. Asking for it again ends the wait. */
    void postpone(Tx tx, Item item, Duration wait) {
        tx.sql()
                .update(table)
                .set(retryAt, tx.now().plus(wait))
                .where(id.eq(item.key()), wanted.eq(item.wanted()))
                .execute();
    }

    void retryNow(Tx tx, UUID connectionKey) {
        tx.sql()
                .update(table)
                .setNull(retryAt)
                .where(connection.eq(connectionKey), retryAt.isNotNull())
                .execute();
    }

    Stream<Gauged.Reading> readings(Tx tx) {
        Tags tags = Tags.of("backlog", table.getName());
        var owed = tx.sql()
                .select(
                        DSL.count(),
                        DSL.min(column(table, PUBLICATIONS.OWED_SINCE)).filterWhere(failures.eq(0)))
                .from(table)
                .where(done.lt(wanted))
                .fetchSingle();
        return Stream.of(
                Gauged.Reading.count("countersign.backlog.owed", tags, owed.value1()),
                // What has been set aside holds up nothing else, and must not hide a real delay.
                Gauged.Reading.age("countersign.backlog.age.seconds", tags, owed.value2(), tx.now()),
                Gauged.Reading.count("countersign.set.aside", tags, tx.sql().fetchCount(table, failures.gt(0))));
    }

    /** The distinct errors of the rows that are failing. */
    List<String> errors(Tx tx, UUID connectionKey, int limit) {
        return tx.sql()
                .selectDistinct(lastError)
                .from(table)
                .where(connection.eq(connectionKey), lastError.isNotNull())
                .limit(limit)
                .fetch(lastError);
    }

    private Optional<Item> next(Tx tx, UUID connectionKey, Condition due) {
        return tx.sql()
                .select(id, wanted, done, DSL.when(pollAt.le(tx.now()), pollAt), failures)
                .from(table)
                .where(connection.eq(connectionKey), ready(tx), due)
                // Finishing moves poll_at on, so a row that is wanted all the time cannot keep the others waiting.
                .orderBy(pollAt.asc().nullsFirst(), id)
                .limit(1)
                .fetchOptional(row -> new Item(row.value1(), row.value2(), row.value3(), row.value4(), row.value5()));
    }

    private Condition ready(Tx tx) {
        return retryAt.isNull().or(retryAt.le(tx.now()));
    }

    private static <T> Field<T> column(Table<?> table, Field<T> like) {
        return requireNonNull(table.field(like.getName(), like.getDataType()));
    }
}
