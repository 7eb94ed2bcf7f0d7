package dev.countersign.sync;

import static dev.countersign.db.Tables.GATE_CHANGES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.db.tables.records.GateChangesRecord;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;

/** Keeps what each of our writes has changed in one repository's protection, so that it can be put back. */
record GateJournal(HostSession session, UUID project, HostRepository repository) {
    /** Stored ahead of the write, so that a crash cannot leave a change that we know nothing of. */
    record Begun(String rule, Map<String, Map<String, String>> before) {}

    /** By part. */
    static Map<String, GateChange> changes(Tx tx, UUID project) {
        return new TreeMap<>(tx.sql()
                .selectFrom(GATE_CHANGES)
                .where(GATE_CHANGES.PROJECT_ID.eq(project))
                .fetchMap(GATE_CHANGES.PART, GateJournal::change));
    }

    static GateChange change(GateChangesRecord row) {
        return StoredJson.read(row.getChange(), GateChange.class);
    }

    static void forget(Tx tx, UUID project, String part) {
        tx.sql()
                .deleteFrom(GATE_CHANGES)
                .where(GATE_CHANGES.PROJECT_ID.eq(project), GATE_CHANGES.PART.eq(part))
                .execute();
    }

    /** For a host that renames a branch's rule with the branch. A part's name ends in its rule's. */
    static void followRename(Tx tx, UUID project, String from, String to) {
        changes(tx, project).forEach((part, change) -> {
            if (part.endsWith(" " + from)) {
                forget(tx, project, part);
                keep(
                        tx,
                        project,
                        part.substring(0, part.length() - from.length()) + to,
                        new GateChange(to, change.original(), change.ours(), change.touched()));
            }
        });
    }

    /** Makes a write for this rule or branch. */
    void write(String rule, Runnable write) {
        catchUp();
        var begun = new Begun(rule, session.host().gateSettings(repository, rule));
        session.write(tx -> setBegun(tx, StoredJson.column(begun)));
        try {
            write.run();
        } catch (HostException e) {
            // A part of it may have been made. After any other failure the host could not tell us now.
            if (e.reason() == HostException.Reason.REFUSED) {
                finish(begun);
            }
            throw e;
        }
        finish(begun);
    }

    /** Accounts for a write whose end we did not see. */
    void catchUp() {
        JSON begun = session.read(tx -> MirroredRepositories.row(tx, project)).getPendingWrite();
        if (begun != null) {
            finish(StoredJson.read(begun, Begun.class));
        }
    }

    private void finish(Begun begun) {
        Map<String, Map<String, String>> after = session.host().gateSettings(repository, begun.rule());
        session.write(tx -> {
            Map<String, GateChange> earlier = changes(tx, project);
            after.forEach((part, settings) -> {
                if (!settings.equals(begun.before().get(part))) {
                    keep(
                            tx,
                            project,
                            part,
                            GateChange.after(
                                    earlier.get(part),
                                    begun.rule(),
                                    begun.before().get(part),
                                    settings));
                }
            });
            earlier.forEach((part, change) -> {
                if (change.original() == null && begun.before().containsKey(part) && !after.containsKey(part)) {
                    forget(tx, project, part);
                }
            });
            setBegun(tx, null);
        });
    }

    private void setBegun(Tx tx, @Nullable JSON begun) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.PENDING_WRITE, begun)
                .where(HOST_REPOSITORIES.ID.eq(project))
                .execute();
    }

    private static void keep(Tx tx, UUID project, String part, GateChange change) {
        JSON json = StoredJson.column(change);
        tx.sql()
                .insertInto(GATE_CHANGES, GATE_CHANGES.PROJECT_ID, GATE_CHANGES.PART, GATE_CHANGES.CHANGE)
                .values(project, part, json)
                .onConflict(GATE_CHANGES.getPrimaryKey().getFields())
                .doUpdate()
                .set(GATE_CHANGES.CHANGE, json)
                .execute();
    }
}
