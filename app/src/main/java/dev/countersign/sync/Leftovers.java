package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_LEFTOVERS;

import dev.countersign.hosts.HostException;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.List;

/** What a release could not take back, a sentence for each thing. */
final class Leftovers {
    private Leftovers() {}

    /** Notes the step if the host refuses it. */
    static void attempt(List<String> leftovers, String otherwise, Runnable step) {
        try {
            step.run();
        } catch (HostException e) {
            e.rethrowUnlessRefused();
            leftovers.add(otherwise + " " + e.getMessage());
        }
    }

    static void list(Tx tx, HostSession session, String place, List<String> messages) {
        messages.forEach(message -> tx.sql()
                .insertInto(
                        HOST_LEFTOVERS,
                        HOST_LEFTOVERS.ID,
                        HOST_LEFTOVERS.CONNECTION_ID,
                        HOST_LEFTOVERS.PLACE,
                        HOST_LEFTOVERS.MESSAGE)
                .values(Ids.next(), session.connection().key(), place, Inputs.storable(message))
                .execute());
    }
}
