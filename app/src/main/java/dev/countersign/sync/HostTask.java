package dev.countersign.sync;

import dev.countersign.platform.Tx;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;

/** The work behind one backlog. It must be safe to repeat, since a crash can come after any step. */
interface HostTask {
    Backlog backlog();

    /** The row that has been asked for and should go first. */
    default Optional<Backlog.Item> nextWanted(Tx tx, UUID connection) {
        return backlog().nextWanted(tx, connection, DSL.noCondition());
    }

    /** Whether the row gives way when the host's rate limit is down to its reserve. */
    default boolean canWait(Backlog.Item item) {
        return !item.isOwed();
    }

    /** Does the row's work, and ends by calling {@link Backlog#finish} or setting the row aside. */
    void run(HostSession session, Backlog.Item item);

    /** What takes the place of {@link #run} once the connection has been released. */
    default void release(HostSession session, Backlog.Item item) {
        session.write(tx -> backlog().finish(tx, item, null));
    }
}
