package dev.countersign.previews;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICY_PREVIEW_SCOPES;
import static dev.countersign.db.Tables.POLICY_PREVIEW_VERDICTS;

import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.ScopeChange;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.Field;
import org.jooq.JSON;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Stores what a preview finds, and reads it for an audience. */
public record PreviewResults(Preview preview, Audience audience) {
    public enum Direction {
        ENTERS,
        LEAVES
    }

    public record ProjectItem(String projectPath, List<String> enters, List<String> leaves) {
        public static ProjectItem of(org.jooq.Record row) {
            return new ProjectItem(
                    row.get(NAMESPACES.FULL_PATH),
                    names(row.get(POLICY_PREVIEW_SCOPES.ENTERS)),
                    names(row.get(POLICY_PREVIEW_SCOPES.LEAVES)));
        }

        private static List<String> names(@Nullable JSON stored) {
            return stored == null ? List.of() : List.of(StoredJson.read(stored, String[].class));
        }
    }

    /** The merge request is as it stands now. */
    public record MergeRequestItem(
            MergeRequest mergeRequest,
            String projectPath,
            Status before,
            Status after,
            VerdictChange.Effect effect,
            List<VerdictChange.Reason> reasons) {
        public static MergeRequestItem of(org.jooq.Record row) {
            Status before = Status.valueOf(row.get(POLICY_PREVIEW_VERDICTS.BEFORE));
            Status after = Status.valueOf(row.get(POLICY_PREVIEW_VERDICTS.AFTER));
            return new MergeRequestItem(
                    MergeRequest.of(row),
                    row.get(NAMESPACES.FULL_PATH),
                    before,
                    after,
                    VerdictChange.Effect.between(before, after),
                    List.of(StoredJson.read(row.get(POLICY_PREVIEW_VERDICTS.REASONS), VerdictChange.Reason[].class)));
        }
    }

    /** For {@link ProjectItem#of}. With no direction, both. */
    public SelectConditionStep<org.jooq.Record> scopeChanges(Tx tx, @Nullable Direction direction) {
        return tx.sql()
                .select(POLICY_PREVIEW_SCOPES.fields())
                .select(NAMESPACES.FULL_PATH)
                .from(POLICY_PREVIEW_SCOPES)
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(POLICY_PREVIEW_SCOPES.PROJECT_ID))
                .where(
                        POLICY_PREVIEW_SCOPES.PREVIEW_ID.eq(preview.key()),
                        audience.sees(POLICY_PREVIEW_SCOPES.PROJECT_ID))
                .and(
                        direction == null
                                ? DSL.noCondition()
                                : (direction == Direction.ENTERS
                                                ? POLICY_PREVIEW_SCOPES.ENTERS
                                                : POLICY_PREVIEW_SCOPES.LEAVES)
                                        .isNotNull());
    }

    /** For {@link MergeRequestItem#of}: those that were open, or those that were merged. With no effect, all. */
    public SelectConditionStep<org.jooq.Record> verdicts(Tx tx, boolean merged, VerdictChange.@Nullable Effect effect) {
        return tx.sql()
                .select(MergeRequest.COLUMNS)
                .select(
                        POLICY_PREVIEW_VERDICTS.MERGE_REQUEST_ID,
                        POLICY_PREVIEW_VERDICTS.BEFORE,
                        POLICY_PREVIEW_VERDICTS.AFTER,
                        POLICY_PREVIEW_VERDICTS.REASONS,
                        NAMESPACES.FULL_PATH)
                .from(POLICY_PREVIEW_VERDICTS)
                .join(MERGE_REQUESTS)
                .on(MERGE_REQUESTS.ID.eq(POLICY_PREVIEW_VERDICTS.MERGE_REQUEST_ID))
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(POLICY_PREVIEW_VERDICTS.PROJECT_ID))
                .where(
                        POLICY_PREVIEW_VERDICTS.PREVIEW_ID.eq(preview.key()),
                        POLICY_PREVIEW_VERDICTS.MERGED.eq(merged),
                        effect == null ? DSL.noCondition() : POLICY_PREVIEW_VERDICTS.EFFECT.eq(effect.name()),
                        audience.sees(POLICY_PREVIEW_VERDICTS.PROJECT_ID));
    }

    static void addScopes(Tx tx, UUID preview, Map<UUID, ScopeChange> changes) {
        if (!changes.isEmpty()) {
            tx.sql()
                    .execute(
                            """
                    insert into policy_preview_scopes (preview_id, project_id, enters, leaves)
                    select {0}, project, nullif(enters, '[]')::json, nullif(leaves, '[]')::json
                    from unnest({1}, {2}, {3}) as new (project, enters, leaves)
                    on conflict do nothing""",
                            DSL.val(preview),
                            SqlArrays.uuids(changes.keySet()),
                            json(changes.values(), ScopeChange::enters),
                            json(changes.values(), ScopeChange::leaves));
        }
    }

    static void addVerdicts(Tx tx, UUID preview, boolean merged, List<VerdictChange> changes) {
        if (!changes.isEmpty()) {
            tx.sql()
                    .execute(
                            """
                    insert into policy_preview_verdicts (preview_id, merged, merge_request_id, project_id, before, after, effect, reasons)
                    select {0}, {1}, merge_request, project, before, after, effect, reasons::json
                    from unnest({2}, {3}, {4}, {5}, {6}, {7}) as new (merge_request, project, before, after, effect, reasons)
                    on conflict do nothing""",
                            DSL.val(preview),
                            DSL.val(merged),
                            SqlArrays.uuids(changes.stream()
                                    .map(VerdictChange::mergeRequestKey)
                                    .toList()),
                            SqlArrays.uuids(changes.stream()
                                    .map(VerdictChange::projectKey)
                                    .toList()),
                            SqlArrays.texts(
                                    changes.stream().map(VerdictChange::before).toList()),
                            SqlArrays.texts(
                                    changes.stream().map(VerdictChange::after).toList()),
                            SqlArrays.texts(changes.stream()
                                    .map(each -> VerdictChange.Effect.between(each.before(), each.after()))
                                    .toList()),
                            json(changes, VerdictChange::reasons));
        }
    }

    private static <T> Field<Object> json(Collection<T> rows, Function<T, List<?>> column) {
        return SqlArrays.texts(rows.stream()
                .map(row -> StoredJson.column(column.apply(row)).data())
                .toList());
    }
}
