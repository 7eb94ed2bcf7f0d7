package dev.countersign.audit;

import static dev.countersign.db.Tables.AUDIT_EVENTS;

import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.Map;

/** Writes the trail. An entry commits with its change or not at all, and the server's role cannot alter it. */
public final class Audit {
    /** An entry has been written. */
    public record Recorded(Tx tx, String actor, String action, String target, Map<String, ?> details) {}

    private Audit() {}

    public static void record(Tx tx, String action, String target) {
        record(tx, action, target, Map.of());
    }

    /**
     * Adds an entry for the transaction's actor.
     *
     * @param action {@code thing.verb}, such as {@code member.add}
     * @param target the path or name of what changed
     * @param details never a secret
     */
    public static void record(Tx tx, String action, String target, Map<String, ?> details) {
        Credential credential = Caller.of(tx).map(Caller::credential).orElse(Credential.NONE);
        record(tx, tx.actor().label(), credential, action, target, details);
    }

    static void record(
            Tx tx, String actor, Credential credential, String action, String target, Map<String, ?> details) {
        tx.sql()
                .insertInto(AUDIT_EVENTS)
                .set(AUDIT_EVENTS.ID, Ids.next())
                .set(AUDIT_EVENTS.CREATED_AT, tx.now())
                .set(AUDIT_EVENTS.ACTOR, actor)
                .set(AUDIT_EVENTS.CREDENTIAL, credential.label().isEmpty() ? null : credential.label())
                .set(AUDIT_EVENTS.CREDENTIAL_ID, credential.tokenKey())
                .set(AUDIT_EVENTS.ACTION, action)
                .set(AUDIT_EVENTS.TARGET, target)
                .set(AUDIT_EVENTS.DETAILS, StoredJson.column(details))
                .execute();
        tx.publish(new Recorded(tx, actor, action, target, details));
    }
}
