package dev.countersign.platform;

import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.jooq.DSLContext;
import org.springframework.context.ApplicationEventPublisher;

/** One open transaction. Row-level security confines every statement in it to the actor's organization. */
public final class Tx {
    private final DSLContext sql;
    private final Actor actor;
    private final Instant now;
    private final ApplicationEventPublisher events;
    private final Map<Object, Runnable> afterCommit = new LinkedHashMap<>();

    Tx(DSLContext sql, Actor actor, Instant now, ApplicationEventPublisher events) {
        this.sql = sql;
        this.actor = actor;
        this.now = now;
        this.events = events;
    }

    public DSLContext sql() {
        return sql;
    }

    public Actor actor() {
        return actor;
    }

    public UUID organizationId() {
        return actor.organizationId();
    }

    /** When the transaction began. */
    public Instant now() {
        return now;
    }

    /** Tells the packages above, at once and inside this transaction. A listener that throws undoes the change. */
    public void publish(Object event) {
        events.publishEvent(event);
    }

    /** Runs the action once the transaction has committed; once only, however often the same key is given. */
    public void afterCommit(Object key, Runnable action) {
        afterCommit.putIfAbsent(key, action);
    }

    /** Waits until no other transaction holds the lock on this id, and holds it to the end. */
    public void lock(UUID id) {
        sql.execute("select pg_advisory_xact_lock(?)", id.getMostSignificantBits() ^ id.getLeastSignificantBits());
    }

    void committed() {
        afterCommit.values().forEach(Runnable::run);
    }
}
