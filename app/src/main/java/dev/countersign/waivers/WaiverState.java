package dev.countersign.waivers;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.WAIVERS;
import static java.util.Objects.requireNonNull;

import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Where a waiver stands. It follows from the clock and the merge request, so it is worked out and not stored. */
enum WaiverState {
    REQUESTED,
    ACTIVE,
    /** Its merge request is no longer open with that head and target. */
    LAPSED,
    EXPIRED,
    REVOKED;

    static final Condition AWAITS_REVIEW =
            WAIVERS.KIND.eq(StoredWaiver.Kind.EMERGENCY.name()).and(WAIVERS.REVIEWED_AT.isNull());

    /** For a query on {@code waivers}. */
    static Field<String> column(Tx tx) {
        Condition lapsed = WAIVERS.MERGE_REQUEST_ID
                .isNotNull()
                .andNotExists(DSL.selectOne()
                        .from(MERGE_REQUESTS)
                        .where(
                                MERGE_REQUESTS.ID.eq(WAIVERS.MERGE_REQUEST_ID),
                                MergeRequests.OPEN,
                                MERGE_REQUESTS.HEAD_SHA.eq(WAIVERS.SHA),
                                MERGE_REQUESTS.TARGET_BRANCH.eq(WAIVERS.TARGET_BRANCH)));
        return DSL.when(WAIVERS.REVOKED_AT.isNotNull(), REVOKED.name())
                .when(WAIVERS.EXPIRES_AT.le(tx.now()), EXPIRED.name())
                .when(lapsed, LAPSED.name())
                .when(WAIVERS.GRANTED_AT.isNull(), REQUESTED.name())
                .otherwise(ACTIVE.name());
    }

    /** A lapsed one has not ended: its head can come back. */
    static Condition unended(Tx tx) {
        return WAIVERS.REVOKED_AT.isNull().and(WAIVERS.EXPIRES_AT.gt(tx.now()));
    }

    static WaiverState of(Tx tx, StoredWaiver waiver) {
        return requireNonNull(of(tx, List.of(waiver.key())).get(waiver.key()));
    }

    static Map<UUID, WaiverState> of(Tx tx, List<UUID> keys) {
        return tx.sql()
                .select(WAIVERS.ID, column(tx))
                .from(WAIVERS)
                .where(SqlArrays.among(WAIVERS.ID, keys))
                .fetchMap(WAIVERS.ID, row -> valueOf(row.value2()));
    }
}
