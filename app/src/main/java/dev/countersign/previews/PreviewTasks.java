package dev.countersign.previews;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.POLICY_PREVIEWS;
import static dev.countersign.db.Tables.POLICY_PREVIEW_TASKS;

import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.SelectUnionStep;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** What a preview has left to do: a row for each project, in one of the lanes. */
final class PreviewTasks {
    /** One lane keeps only one core busy. */
    static final int LANES = 2;

    static final int PROJECTS_PER_BATCH = 50;
    static final int MERGE_REQUESTS_PER_BATCH = 500;

    /** With no merge request, none of the project's is done yet. */
    record Task(UUID project, @Nullable UUID doneUpTo) {}

    private PreviewTasks() {}

    /** Neighbours share a lane, since they mostly share their groups and members too. */
    static void add(Tx tx, UUID preview, List<UUID> projects) {
        tx.sql()
                .execute(
                        """
                insert into policy_preview_tasks (preview_id, lane, project_id)
                select {0}, ntile({1}) over (order by id) - 1, id from unnest({2}) as id""",
                        DSL.val(preview),
                        DSL.inline(projects.size() > PROJECTS_PER_BATCH ? LANES : 1),
                        SqlArrays.uuids(projects));
    }

    /** As a condition on {@code policy_previews}. */
    static Condition leftIn(int lane) {
        return DSL.exists(DSL.selectOne()
                .from(POLICY_PREVIEW_TASKS)
                .where(POLICY_PREVIEW_TASKS.PREVIEW_ID.eq(POLICY_PREVIEWS.ID), POLICY_PREVIEW_TASKS.LANE.eq(lane)));
    }

    static List<Task> next(Tx tx, UUID preview, int lane) {
        return tx.sql()
                .selectFrom(POLICY_PREVIEW_TASKS)
                .where(in(preview, lane))
                .orderBy(POLICY_PREVIEW_TASKS.PROJECT_ID)
                .limit(DSL.inline(PROJECTS_PER_BATCH))
                .fetch(row -> new Task(row.getProjectId(), row.getDoneUpTo()));
    }

    /** The first that are not done, by project and then by id: the open ones of some projects, and the merged ones of others. */
    static List<MergeRequest> mergeRequests(
            Tx tx, Preview preview, List<Task> tasks, Set<UUID> open, Set<UUID> merged) {
        Condition left = DSL.and(tasks.stream()
                .filter(task -> task.doneUpTo() != null)
                .map(task -> MERGE_REQUESTS.PROJECT_ID.ne(task.project()).or(MERGE_REQUESTS.ID.gt(task.doneUpTo())))
                .toList());
        Condition recent = MERGE_REQUESTS
                .STATE
                .eq(DSL.inline(MergeRequestState.MERGED.name()))
                .and(MERGE_REQUESTS.MERGED_AT.ge(preview.mergedSince()));
        // Apart, so that each half can use its own index.
        return tx.sql()
                .fetch(first(open, left.and(MergeRequests.OPEN))
                        .unionAll(first(merged, left.and(recent)))
                        .orderBy(MERGE_REQUESTS.PROJECT_ID, MERGE_REQUESTS.ID)
                        .limit(DSL.inline(MERGE_REQUESTS_PER_BATCH)))
                .map(MergeRequest::of);
    }

    /** Returns how many of the projects were not done already. */
    static int finish(Tx tx, UUID preview, int lane, List<UUID> projects) {
        return tx.sql()
                .deleteFrom(POLICY_PREVIEW_TASKS)
                .where(in(preview, lane), SqlArrays.among(POLICY_PREVIEW_TASKS.PROJECT_ID, projects))
                .execute();
    }

    static void advance(Tx tx, UUID preview, int lane, Task task) {
        tx.sql()
                .update(POLICY_PREVIEW_TASKS)
                .set(POLICY_PREVIEW_TASKS.DONE_UP_TO, task.doneUpTo())
                .where(in(preview, lane), POLICY_PREVIEW_TASKS.PROJECT_ID.eq(task.project()))
                .execute();
    }

    private static SelectUnionStep<org.jooq.Record> first(Set<UUID> projects, Condition which) {
        return DSL.select(MergeRequest.COLUMNS)
                .from(MERGE_REQUESTS)
                .where(SqlArrays.among(MERGE_REQUESTS.PROJECT_ID, projects), which)
                .orderBy(MERGE_REQUESTS.PROJECT_ID, MERGE_REQUESTS.ID)
                .limit(DSL.inline(MERGE_REQUESTS_PER_BATCH));
    }

    private static Condition in(UUID preview, int lane) {
        return POLICY_PREVIEW_TASKS.PREVIEW_ID.eq(preview).and(POLICY_PREVIEW_TASKS.LANE.eq(lane));
    }
}
