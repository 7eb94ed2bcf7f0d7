package dev.countersign.sync;

import static dev.countersign.db.Tables.PUBLICATIONS;
import static dev.countersign.db.Tables.SHOWN_STATUSES;
import static java.util.stream.Collectors.toCollection;

import dev.countersign.db.tables.records.ShownStatusesRecord;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.HostStatus;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.JSON;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * Where one status stands on a host, and our record of what it shows there. The record spares a read before each change;
 * polls, and any sign of someone else's hand, read all the same.
 *
 * @param pipeline null on a host whose statuses belong to the commit
 */
record StatusPlace(UUID project, StatusSlot slot, @Nullable HostPipeline pipeline) {
    /** Each place where one of the slot's open merge requests needs it. */
    static Set<StatusPlace> needed(Tx tx, GitHost host, UUID project, StatusSlot slot) {
        return slot.sharers(tx, host, project).stream()
                .map(mergeRequest -> new StatusPlace(project, slot, MirroredPipelines.of(tx, mergeRequest)))
                .collect(toCollection(LinkedHashSet::new));
    }

    /** Marks each place where we have posted the slot's status, or may have, as left by the merge request. */
    static void leave(Tx tx, MergeRequest mergeRequest, StatusSlot slot) {
        tx.sql()
                .update(SHOWN_STATUSES)
                .set(SHOWN_STATUSES.LEFT_BY, mergeRequest.key())
                .where(in(mergeRequest.projectKey(), slot))
                .execute();
    }

    static List<StatusPlace> leftBy(Tx tx, MergeRequest mergeRequest) {
        return tx.sql()
                .fetch(SHOWN_STATUSES, SHOWN_STATUSES.LEFT_BY.eq(mergeRequest.key()))
                .map(row -> new StatusPlace(
                        row.getProjectId(),
                        new StatusSlot(row.getSha(), row.getContext()),
                        MirroredPipelines.read(row.getPipeline().isEmpty() ? null : JSON.valueOf(row.getPipeline()))));
    }

    /** Some open merge request needs it after all. */
    void keep(Tx tx) {
        tx.sql()
                .update(SHOWN_STATUSES)
                .setNull(SHOWN_STATUSES.LEFT_BY)
                .where(itself())
                .execute();
    }

    /** Empty unless we know what is there. */
    Optional<HostStatus> recall(Tx tx) {
        return tx.sql()
                .fetchOptional(SHOWN_STATUSES, itself(), SHOWN_STATUSES.STATE.isNotNull())
                .map(row ->
                        new HostStatus(slot.context(), HostStatus.State.valueOf(row.getState()), row.getDescription()));
    }

    /** Null says that we cannot be sure, as while a post is under way. */
    void remember(Tx tx, @Nullable HostStatus shown) {
        ShownStatusesRecord row = new ShownStatusesRecord();
        row.setProjectId(project);
        row.setSha(slot.sha());
        row.setContext(slot.context());
        row.setPipeline(pipelineKey());
        row.setState(shown == null ? null : shown.state().name());
        row.setDescription(shown == null ? null : shown.description());
        tx.sql()
                .insertInto(SHOWN_STATUSES)
                .set(row)
                .onConflict(SHOWN_STATUSES.getPrimaryKey().getFields())
                .doUpdate()
                .set(row)
                .execute();
    }

    /** Marks the slot's merge requests by whether the last status that we sent them was a pass. */
    void notePass(Tx tx, boolean pass) {
        tx.sql()
                .update(PUBLICATIONS)
                .set(PUBLICATIONS.SHOWS_PASS, pass)
                .where(
                        Publications.onCommit(project, slot.sha()),
                        PUBLICATIONS.CONTEXT.eq(slot.context()),
                        PUBLICATIONS.SHOWS_PASS.ne(pass))
                .execute();
    }

    void forget(Tx tx) {
        tx.sql().deleteFrom(SHOWN_STATUSES).where(itself()).execute();
    }

    private Condition itself() {
        return in(project, slot).and(SHOWN_STATUSES.PIPELINE.eq(pipelineKey()));
    }

    private String pipelineKey() {
        return pipeline == null ? "" : StoredJson.column(pipeline).data();
    }

    private static Condition in(UUID project, StatusSlot slot) {
        return DSL.and(
                SHOWN_STATUSES.PROJECT_ID.eq(project),
                SHOWN_STATUSES.SHA.eq(slot.sha()),
                SHOWN_STATUSES.CONTEXT.eq(slot.context()));
    }
}
