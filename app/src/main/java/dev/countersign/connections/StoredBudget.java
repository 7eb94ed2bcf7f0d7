package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_PAUSES;

import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostException;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.limits.Allowance;
import dev.countersign.platform.limits.RateLimiter;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * A connection's budget for one piece of work. What the host says of its limit is kept in the database, which every
 * replica reads; what we have to count ourselves goes through the rate limiter.
 */
final class StoredBudget implements HostBudget {
    record Pause(String account, boolean everyCall, Instant until) {
        String explanation() {
            return everyCall
                    ? "The host's rate limit is spent. Work waits until it is renewed."
                    : "The host's rate limit is nearly spent. Polls and imports wait, and the rest is kept for events.";
        }
    }

    /** A reset time that is worked out from two clocks wobbles, which is no reason to store it again. */
    private static final Duration WOBBLE = Duration.ofSeconds(5);

    private final Transactions transactions;
    private final RateLimiter rates;
    private final Clock clock;
    private final HostConnection connection;
    private final boolean canWait;
    private @Nullable List<Pause> pauses;

    StoredBudget(
            Transactions transactions, RateLimiter rates, Clock clock, HostConnection connection, boolean canWait) {
        this.transactions = transactions;
        this.rates = rates;
        this.clock = clock;
        this.connection = connection;
        this.canWait = canWait;
    }

    static List<Pause> pauses(Tx tx, UUID connection) {
        return tx.sql()
                .fetch(HOST_PAUSES, HOST_PAUSES.CONNECTION_ID.eq(connection), HOST_PAUSES.UNTIL.gt(tx.now()))
                .map(row -> new Pause(row.getAccount(), row.getEveryCall(), row.getUntil()));
    }

    @Override
    public void admit(String account, List<Limit> limits) {
        Instant now = clock.instant();
        for (Pause pause : known()) {
            if (pause.account().equals(account)
                    && (pause.everyCall() || canWait)
                    && pause.until().isAfter(now)) {
                throw limited(pause.explanation(), Duration.between(now, pause.until()));
            }
        }
        for (Limit limit : limits) {
            Optional<Duration> owed = rates.take(new Allowance(
                    connection.key() + "/" + account + "/" + limit.name(), limit.calls(), limit.period()));
            if (owed.isPresent()) {
                throw limited("The host's limit on " + limit.name() + " is reached.", owed.get());
            }
        }
    }

    @Override
    public void exhausted(String account, Duration wait) {
        store(new Pause(account, true, clock.instant().plus(wait)));
    }

    @Override
    public void runningLow(String account, Duration untilReset) {
        Instant until = clock.instant().plus(untilReset);
        if (known().stream()
                .noneMatch(pause -> pause.account().equals(account)
                        && pause.until().plus(WOBBLE).isAfter(until))) {
            store(new Pause(account, false, until));
        }
    }

    private List<Pause> known() {
        if (pauses == null) {
            pauses = transactions.read(system(), tx -> pauses(tx, connection.key()));
        }
        return pauses;
    }

    private void store(Pause pause) {
        pauses = transactions.write(system(), tx -> {
            tx.sql()
                    .insertInto(
                            HOST_PAUSES,
                            HOST_PAUSES.CONNECTION_ID,
                            HOST_PAUSES.ACCOUNT,
                            HOST_PAUSES.EVERY_CALL,
                            HOST_PAUSES.UNTIL)
                    .values(connection.key(), pause.account(), pause.everyCall(), pause.until())
                    .onConflict(HOST_PAUSES.getPrimaryKey().getFields())
                    .doUpdate()
                    .set(HOST_PAUSES.UNTIL, DSL.greatest(HOST_PAUSES.UNTIL, DSL.val(pause.until(), HOST_PAUSES.UNTIL)))
                    .execute();
            return pauses(tx, connection.key());
        });
    }

    private Actor system() {
        return Actor.system(connection.organizationKey());
    }

    private static HostException limited(String message, Duration wait) {
        return new HostException(HostException.Reason.RATE_LIMITED, message, wait, null);
    }
}
