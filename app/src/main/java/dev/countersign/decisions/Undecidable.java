package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sets aside a merge request on which deciding fails. It gets the verdict "error", which says so, and another try each minute. */
final class Undecidable {
    /** In the place of a decision's digest, so that the next failure stores nothing new. */
    static final String MARK = "undecidable";

    private static final Logger LOG = LoggerFactory.getLogger(Undecidable.class);
    private static final Duration PAUSE = Duration.ofMinutes(1);

    private Undecidable() {}

    /** The versions are from before the try, so that whatever has changed since is owed one of its own. */
    static void setAside(Tx tx, MergeRequest tried, long projectVersion, RuntimeException fault) {
        Condition notOvertaken = DSL.and(
                MERGE_REQUESTS.ID.eq(tried.key()),
                MERGE_REQUESTS.DECIDED_VERSION.le(tried.version()),
                MERGE_REQUESTS.DECIDED_PROJECT_VERSION.le(projectVersion));
        var stored = tx.sql()
                .select(MERGE_REQUESTS.DECISION_DIGEST, MERGE_REQUESTS.DECISION_ID, MERGE_REQUESTS.DECISION_STATUS)
                .from(MERGE_REQUESTS)
                .where(notOvertaken)
                .forNoKeyUpdate()
                .fetchOne();
        if (stored == null) {
            return;
        }
        LOG.error("Internal error {}", tried.key(), fault);
        String digest = MARK + " " + tried.headSha() + " " + tried.targetBranch();
        boolean isNews = !digest.equals(stored.value1());
        tx.sql()
                .update(MERGE_REQUESTS)
                .set(MERGE_REQUESTS.DECIDED_VERSION, tried.version())
                .set(MERGE_REQUESTS.DECIDED_PROJECT_VERSION, projectVersion)
                .set(MERGE_REQUESTS.RECHECK_AT, tx.now().plus(PAUSE))
                .set(MERGE_REQUESTS.DECISION_ID, isNews ? insert(tx, tried, stored.value3()) : stored.value2())
                .set(MERGE_REQUESTS.DECISION_STATUS, Status.ERROR.name())
                .set(MERGE_REQUESTS.ENFORCED_STATUS, Status.ERROR.name())
                .set(MERGE_REQUESTS.DECISION_DIGEST, digest)
                .where(notOvertaken)
                .execute();
        Decisions.announce(tx, List.of(tried.key()), isNews ? List.of(tried.key()) : List.of());
    }

    private static UUID insert(Tx tx, MergeRequest tried, @Nullable String statusBefore) {
        String message =
                "Deciding has failed, and is tried again each minute. Give the server's operator this: Internal error "
                        + tried.key() + ".";
        Decision decision = Decision.of(List.of(PolicyOutcome.unreadable(MARK, "Countersign", message)), null);
        UUID key = Ids.next();
        tx.sql()
                .insertInto(DECISIONS)
                .set(DECISIONS.ID, key)
                .set(DECISIONS.MERGE_REQUEST_ID, tried.key())
                .set(DECISIONS.STATUS, Status.ERROR.name())
                .set(DECISIONS.HEAD_SHA, tried.headSha())
                .set(DECISIONS.TARGET_BRANCH, tried.targetBranch())
                .set(DECISIONS.DECIDED_AT, tx.now())
                .set(DECISIONS.TREE, StoredJson.pack(decision))
                .set(DECISIONS.ERRANDS, StoredJson.column(Errands.NONE))
                .set(DECISIONS.TALLIES, StoredJson.column(Tally.of(decision)))
                .set(DECISIONS.AWAITED, new String[0])
                .set(DECISIONS.SOURCE_REPORTS, new UUID[0])
                .set(DECISIONS.TARGET_REPORTS, new UUID[0])
                .execute();
        VerdictLog.note(tx, Namespaces.project(tx, tried.projectKey()).fullPath(), tried, statusBefore, decision);
        return key;
    }
}
