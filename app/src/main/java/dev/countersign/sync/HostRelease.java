package dev.countersign.sync;

import static dev.countersign.db.Tables.GATE_CHANGES;
import static dev.countersign.db.Tables.HOST_LEFTOVERS;
import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.GateChangesRecord;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Result;
import org.jooq.impl.DSL;

/** What leaving a host takes, and how far that has come. It is worked out from what is stored, so it asks the host nothing. */
record HostRelease(UUID connection, State state, int done, int total) {
    enum State {
        NOT_STARTED,
        RUNNING,
        FINISHED
    }

    record Note(String place, String message) {
        String sentence() {
            return place + ": " + message;
        }
    }

    static HostRelease of(Tx tx, HostConnection connection) {
        Condition namespaces = HOST_NAMESPACES.CONNECTION_ID.eq(connection.key());
        Condition repositories = HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key());
        Condition statusesOwed = DSL.exists(DSL.selectOne()
                .from(PUBLICATIONS)
                .join(MERGE_REQUESTS)
                .on(MERGE_REQUESTS.ID.eq(PUBLICATIONS.ID))
                .where(MERGE_REQUESTS.PROJECT_ID.eq(HOST_REPOSITORIES.ID), PUBLICATIONS.DONE.lt(PUBLICATIONS.WANTED)));
        int total =
                tx.sql().fetchCount(HOST_NAMESPACES, namespaces) + tx.sql().fetchCount(HOST_REPOSITORIES, repositories);
        int done = tx.sql().fetchCount(HOST_NAMESPACES, namespaces, HOST_NAMESPACES.RELEASED.isTrue())
                + tx.sql()
                        .fetchCount(
                                HOST_REPOSITORIES,
                                repositories,
                                HOST_REPOSITORIES.RELEASED.isTrue(),
                                DSL.not(statusesOwed));
        State begun = done == total ? State.FINISHED : State.RUNNING;
        return new HostRelease(connection.key(), connection.released() ? begun : State.NOT_STARTED, done, total);
    }

    /** Those that are still to be taken. */
    List<Note> steps(Tx tx) {
        List<Note> steps = new ArrayList<>();
        tx.sql()
                .fetch(
                        HOST_NAMESPACES,
                        HOST_NAMESPACES.CONNECTION_ID.eq(connection),
                        HOST_NAMESPACES.RELEASED.isFalse())
                .forEach(row -> steps.add(new Note(row.getName(), "Remove our webhooks.")));
        Condition owed = HOST_REPOSITORIES.CONNECTION_ID.eq(connection).and(HOST_REPOSITORIES.RELEASED.isFalse());
        Map<UUID, Result<GateChangesRecord>> changes = tx.sql()
                .selectFrom(GATE_CHANGES)
                .where(GATE_CHANGES.PROJECT_ID.in(
                        DSL.select(HOST_REPOSITORIES.ID).from(HOST_REPOSITORIES).where(owed)))
                .orderBy(GATE_CHANGES.PART)
                .fetchGroups(GATE_CHANGES.PROJECT_ID);
        for (HostRepositoriesRecord row : tx.sql().fetch(HOST_REPOSITORIES, owed)) {
            String place = place(row);
            if (row.getGated()) {
                steps.add(new Note(place, "Stop requiring our status."));
            }
            Stream.ofNullable(changes.get(row.getId()))
                    .flatMap(List::stream)
                    .flatMap(change -> GateJournal.change(change).undoing(change.getPart()).stream())
                    .forEach(step -> steps.add(new Note(place, step)));
            if (row.getHookSeenAt() != null) {
                steps.add(new Note(
                        place, "Have the pre-receive hook allow everything. Only a site administrator can remove it."));
            }
        }
        steps.sort(Comparator.comparing(Note::place));
        return steps;
    }

    List<Note> leftovers(Tx tx) {
        return tx.sql()
                .selectFrom(HOST_LEFTOVERS)
                .where(HOST_LEFTOVERS.CONNECTION_ID.eq(connection))
                .orderBy(HOST_LEFTOVERS.PLACE, HOST_LEFTOVERS.ID)
                .fetch(row -> new Note(row.getPlace(), row.getMessage()));
    }

    /** A sentence for all that would stay on the host if we stopped now. */
    List<String> remains(Tx tx) {
        return Stream.concat(
                        steps(tx).stream().map(step -> "Not done in " + step.sentence()),
                        leftovers(tx).stream().map(Note::sentence))
                .toList();
    }

    static String place(HostRepositoriesRecord row) {
        return row.getNamespace() + "/" + row.getName();
    }
}
