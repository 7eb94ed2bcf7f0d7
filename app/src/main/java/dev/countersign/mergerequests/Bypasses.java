package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.BYPASSES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Stores requests to lift a policy. Each holds for the head and the target that it was made for. */
public final class Bypasses {
    public record Bypass(
            String policyId,
            UUID userKey,
            String reason,
            @Nullable UUID tokenIssuerKey) {}

    private Bypasses() {}

    /** Those that hold now. A merge request with none has no entry. */
    public static Map<UUID, List<Bypass>> of(Tx tx, Collection<UUID> mergeRequests) {
        return tx.sql()
                .select(
                        BYPASSES.MERGE_REQUEST_ID,
                        BYPASSES.POLICY_ID,
                        BYPASSES.USER_ID,
                        BYPASSES.REASON,
                        BYPASSES.TOKEN_ISSUED_BY)
                .from(BYPASSES)
                .join(MERGE_REQUESTS)
                .on(MERGE_REQUESTS.ID.eq(BYPASSES.MERGE_REQUEST_ID))
                .where(SqlArrays.among(BYPASSES.MERGE_REQUEST_ID, mergeRequests), BYPASSES.VOIDED.isFalse())
                .and(MERGE_REQUESTS.HEAD_SHA.eq(BYPASSES.SHA))
                .and(MERGE_REQUESTS.TARGET_BRANCH.eq(BYPASSES.TARGET_BRANCH))
                .orderBy(BYPASSES.ID)
                .fetchGroups(
                        BYPASSES.MERGE_REQUEST_ID,
                        row -> new Bypass(row.value2(), row.value3(), row.value4(), row.value5()));
    }

    /** Asking again changes nothing, unless a block has voided the first time. */
    public static void add(Tx tx, Project project, MergeRequest mergeRequest, Bypass bypass) {

        if (of(tx, List.of(mergeRequest.key())).getOrDefault(mergeRequest.key(), List.of()).stream()
                .anyMatch(known -> known.policyId().equals(bypass.policyId())
                        && known.userKey().equals(bypass.userKey()))) {
            return;
        }
        tx.sql()
                .insertInto(BYPASSES)
                .set(BYPASSES.ID, Ids.next())
                .set(BYPASSES.MERGE_REQUEST_ID, mergeRequest.key())
                .set(BYPASSES.POLICY_ID, bypass.policyId())
                .set(BYPASSES.USER_ID, bypass.userKey())
                .set(BYPASSES.SHA, mergeRequest.headSha())
                .set(BYPASSES.TARGET_BRANCH, mergeRequest.targetBranch())
                .set(BYPASSES.REASON, bypass.reason())
                .set(BYPASSES.TOKEN_ISSUED_BY, bypass.tokenIssuerKey())
                .execute();
        Audit.record(
                tx,
                "policy.bypass",
                mergeRequest.reference(project),
                Map.of("policy", bypass.policyId(), "sha", mergeRequest.headSha(), "reason", bypass.reason()));
        MergeRequests.redecide(tx, MERGE_REQUESTS.ID.eq(mergeRequest.key()));
    }
}
