package dev.countersign.sync;

/** The work behind one backlog. It must be safe to repeat, since a crash can come after any step. */
interface HostTask {
    Backlog backlog();

    /** Does the row's work, and ends by calling {@link Backlog#finish} or setting the row aside. */
    void run(HostSession session, Backlog.Item item);
}
