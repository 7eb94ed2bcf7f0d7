package dev.countersign.platform;

import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;
import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jooq.DSLContext;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.stereotype.Component;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** The only way into the database. Transactions do not nest, and never wait on a Git host. */
@Component
public final class Transactions {
    private final DSLContext sql;
    private final Clock clock;
    private final ApplicationEventPublisher events;
    private final TransactionTemplate reading;
    private final TransactionTemplate writing;

    Transactions(DSLContext sql, Clock clock, ApplicationEventPublisher events, PlatformTransactionManager manager) {
        this.sql = sql;
        this.clock = clock;
        this.events = events;
        this.writing = new TransactionTemplate(manager);
        this.reading = new TransactionTemplate(manager);
        reading.setReadOnly(true);
        reading.setIsolationLevel(TransactionTemplate.ISOLATION_REPEATABLE_READ);
    }

    /** Reads one consistent snapshot of the organization's data. */
    public <T> T read(Actor actor, Function<Tx, T> work) {
        return run(reading, actor, work);
    }

    /** For facts that arrive all the time: merge requests, reviews, scans, decisions. */
    public <T> T write(Actor actor, Function<Tx, T> work) {
        return run(writing, actor, work);
    }

    /**
     * For changes to what policies are laid over: the group tree, members, labels, branch rules, links and the policies
     * themselves. An organization's changes of this kind run one at a time, so that none misses another's rows.
     */
    public <T> T restructure(Actor actor, Function<Tx, T> work) {
        return write(actor, tx -> {
            tx.lock(tx.organizationId());
            return work.apply(tx);
        });
    }

    public void writeAndForget(Actor actor, Consumer<Tx> work) {
        write(actor, tx -> {
            work.accept(tx);
            return true;
        });
    }

    public void restructureAndForget(Actor actor, Consumer<Tx> work) {
        restructure(actor, tx -> {
            work.accept(tx);
            return true;
        });
    }

    /** For the directories, which say what organization a request is for. Every tenant table looks empty here. */
    public <T> T directory(Function<DSLContext, T> work) {
        requireNoTransaction();
        return work.apply(sql);
    }

    /** Every one's id, for work that goes through them all. */
    public List<UUID> organizations() {
        return directory(all -> all.fetchValues(ORGANIZATION_DIRECTORY.ORGANIZATION_ID));
    }

    /** Fails when called inside a transaction, as a call to a host must never be. */
    public static void requireNoTransaction() {
        if (TransactionSynchronizationManager.isActualTransactionActive()) {
            throw new IllegalStateException("A transaction is open on this thread");
        }
    }

    private <T> T run(TransactionTemplate template, Actor actor, Function<Tx, T> work) {
        requireNoTransaction();
        // PostgreSQL keeps microseconds, and a stored time must equal the one that was decided on.
        Tx tx = new Tx(sql, actor, clock.instant().truncatedTo(ChronoUnit.MICROS), events);
        T result = requireNonNull(template.execute(status -> {
            sql.execute(
                    "select set_config('countersign.organization', ?, true)",
                    actor.organizationId().toString());
            return work.apply(tx);
        }));
        tx.committed();
        return result;
    }
}
