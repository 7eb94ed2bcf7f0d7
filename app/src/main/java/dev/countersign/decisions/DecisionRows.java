package dev.countersign.decisions;

import static dev.countersign.platform.SqlArrays.bytes;
import static dev.countersign.platform.SqlArrays.longs;
import static dev.countersign.platform.SqlArrays.texts;
import static dev.countersign.platform.SqlArrays.uuids;
import static java.util.stream.Collectors.joining;

import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes a batch of decisions in two statements, each column as one array. */
final class DecisionRows {
    /**
     * An evaluation on its way into the tables.
     *
     * @param key that of the new decision, or of the stored one that says the same
     */
    record Row(Evaluation evaluation, UUID key, Evaluation.Packed packed) {}

    private DecisionRows() {}

    static void insert(Tx tx, List<Row> rows) {
        if (rows.isEmpty()) {
            return;
        }
        tx.sql()
                .execute(
                        """
                        insert into decisions (id, merge_request_id, status, head_sha, target_branch, decided_at,
                            tree, inputs, source_reports, target_reports, errands, tallies, awaited)
                        select id, merge_request, status, head, target, at::timestamptz,
                            tree, inputs, on_source::uuid[], on_target::uuid[], errands::json,
                            tallies::json, array(select json_array_elements_text(awaited::json))
                        from unnest({0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}, {8}, {9}, {10}, {11}, {12}) as new
                            (id, merge_request, status, head, target, at, tree, inputs, on_source, on_target, errands, tallies, awaited)""",
                        uuids(rows.stream().map(Row::key).toList()),
                        uuids(column(rows, each -> each.mergeRequest().key())),
                        texts(column(rows, each -> each.decision().status())),
                        texts(column(rows, each -> each.mergeRequest().headSha())),
                        texts(column(rows, each -> each.mergeRequest().targetBranch())),
                        texts(column(rows, each -> each.inputs().now())),
                        bytes(rows.stream().map(row -> row.packed().tree()).toList()),
                        bytes(column(rows, each -> StoredJson.pack(each.inputs()))),
                        texts(column(rows, each -> literal(each.sourceReports()))),
                        texts(column(rows, each -> literal(each.targetReports()))),
                        texts(rows.stream()
                                .map(row -> StoredJson.column(row.packed().errands())
                                        .data())
                                .toList()),
                        texts(column(
                                rows,
                                each -> StoredJson.column(Tally.of(each.decision()))
                                        .data())),
                        texts(column(
                                rows,
                                each -> StoredJson.column(Tally.awaited(each.decision()))
                                        .data())));
    }

    /** Points each merge request at its decision, and notes the versions that it is for. */
    static void noteProgress(Tx tx, List<Row> rows) {
        tx.sql()
                .execute(
                        """
                        update merge_requests
                        set decided_version = new.version, decided_project_version = new.project_version,
                            evaluated_at = new.at::timestamptz, recheck_at = new.recheck::timestamptz,
                            decision_id = new.decision, decision_status = new.status, decision_digest = new.digest,
                            policy_bot_state = new.bot, enforced_status = new.enforced
                        from unnest({0}, {1}, {2}, {3}, {4}, {5}, {6}, {7}, {8}, {9})
                            as new (id, version, project_version, at, recheck, decision, status, digest, bot, enforced)
                        where merge_requests.id = new.id """,
                        uuids(column(rows, each -> each.mergeRequest().key())),
                        longs(column(rows, each -> each.mergeRequest().version())),
                        longs(column(rows, Evaluation::projectVersion)),
                        texts(column(rows, each -> each.inputs().now())),
                        texts(column(rows, Evaluation::recheckAt)),
                        uuids(rows.stream().map(Row::key).toList()),
                        texts(column(rows, each -> each.decision().status())),
                        texts(rows.stream().map(row -> row.packed().digest()).toList()),
                        texts(column(rows, Evaluation::disagreeingBotState)),
                        texts(column(rows, each -> each.decision().enforced().status())));
    }

    private static <T extends @Nullable Object> List<T> column(List<Row> rows, Function<Evaluation, T> value) {
        List<T> values = new ArrayList<>(rows.size());
        rows.forEach(row -> values.add(value.apply(row.evaluation())));
        return values;
    }

    private static String literal(List<UUID> keys) {
        return keys.stream().map(UUID::toString).collect(joining(",", "{", "}"));
    }
}
