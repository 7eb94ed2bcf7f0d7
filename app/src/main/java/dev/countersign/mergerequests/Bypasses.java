package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.BYPASSES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Stores requests to lift a policy. Each holds for the head and the target that it was made for. */
public final class Bypasses {
    public record Bypass(String policyId, UUID userKey, String reason) {}

    private Bypasses() {}

    /** Those that hold now. A merge request with none has no entry. */
    public static Map<UUID, List<Bypass>> of(Tx tx, Collection<UUID> mergeRequests) {
        return tx.sql()
                .select(BYPASSES.MERGE_REQUEST_ID, BYPASSES.POLICY_ID, BYPASSES.USER_ID, BYPASSES.REASON)
                .from(BYPASSES)
                .join(MERGE_REQUESTS)
                .on(MERGE_REQUESTS.ID.eq(BYPASSES.MERGE_REQUEST_ID))
                .where(MERGE_REQUESTS.ID.in(mergeRequests))
                .and(MERGE_REQUESTS.HEAD_SHA.eq(BYPASSES.SHA))
                .and(MERGE_REQUESTS.TARGET_BRANCH.eq(BYPASSES.TARGET_BRANCH))
                .orderBy(BYPASSES.ID)
                .fetchGroups(BYPASSES.MERGE_REQUEST_ID, row -> new Bypass(row.value2(), row.value3(), row.value4()));
    }

    public static void add(Tx tx, Project project, MergeRequest mergeRequest, Bypass bypass) {
        int added = tx.sql()
                .insertInto(BYPASSES)
                .set(BYPASSES.ID, Ids.next())
                .set(BYPASSES.MERGE_REQUEST_ID, mergeRequest.key())
                .set(BYPASSES.POLICY_ID, bypass.policyId())
                .set(BYPASSES.USER_ID, bypass.userKey())
                .set(BYPASSES.SHA, mergeRequest.headSha())
                .set(BYPASSES.TARGET_BRANCH, mergeRequest.targetBranch())
                .set(BYPASSES.REASON, bypass.reason())
                .onConflictDoNothing()
                .execute();
        if (added > 0) {
            Audit.record(
                    tx,
                    "policy.bypass",
                    mergeRequest.reference(project),
                    Map.of("policy", bypass.policyId(), "sha", mergeRequest.headSha(), "reason", bypass.reason()));
            MergeRequests.redecide(tx, MERGE_REQUESTS.ID.eq(mergeRequest.key()));
        }
    }
}
