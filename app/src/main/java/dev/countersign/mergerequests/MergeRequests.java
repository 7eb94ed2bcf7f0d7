package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.MergeRequestsRecord;
import dev.countersign.engine.Status;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;

/**
 * Stores merge requests. Whoever changes a project's merge requests or scans first takes {@link Tx#lock} on the project,
 * so that a report and the merge request that it belongs to cannot miss each other.
 */
public final class MergeRequests {
    /** The merge request is new, or its own facts changed. */
    public record Changed(Tx tx, Project project, MergeRequest mergeRequest, boolean justMerged) {}

    /** Some merge request is owed a decision. */
    public record VersionRaised(Tx tx) {}

    public static final Condition OPEN = MERGE_REQUESTS.STATE.eq(DSL.inline(MergeRequestState.OPENED.name()));

    private MergeRequests() {}

    /** Empty for text that is no merge request's number. */
    public static Optional<Long> number(String iid) {
        return iid.matches("[1-9][0-9]{0,17}") ? Optional.of(Long.parseLong(iid)) : Optional.empty();
    }

    public static Optional<MergeRequest> find(Tx tx, UUID project, long number) {
        return select(tx, numbered(project, number)).fetchOptional(MergeRequest::of);
    }

    public static MergeRequest get(Tx tx, UUID key) {
        return select(tx, MERGE_REQUESTS.ID.eq(key))
                .fetchOptional(MergeRequest::of)
                .orElseThrow(NotFoundException::new);
    }

    public static MergeRequest get(Tx tx, Project project, String iid) {
        return number(iid).flatMap(number -> find(tx, project.key(), number)).orElseThrow(NotFoundException::new);
    }

    public static List<MergeRequest> all(Tx tx, Condition which) {
        return select(tx, which).orderBy(MERGE_REQUESTS.ID).fetch(MergeRequest::of);
    }

    public static SelectConditionStep<Record> select(Tx tx, Condition which) {
        return tx.sql().select(MergeRequest.COLUMNS).from(MERGE_REQUESTS).where(which);
    }

    public static Facts facts(Tx tx, MergeRequest mergeRequest) {
        return requireNonNull(facts(tx, List.of(mergeRequest.key())).get(mergeRequest.key()));
    }

    public static Map<UUID, Facts> facts(Tx tx, Collection<UUID> keys) {
        return tx.sql()
                .select(MERGE_REQUESTS.ID, MERGE_REQUESTS.FACTS)
                .from(MERGE_REQUESTS)
                .where(SqlArrays.among(MERGE_REQUESTS.ID, keys))
                .fetchMap(MERGE_REQUESTS.ID, row -> StoredJson.unpackUnshared(row.value2(), Facts.class));
    }

    /** Creates or updates the merge request. Storing the same again changes nothing. */
    public static MergeRequest store(Tx tx, Project project, Revision revision) {
        Optional<MergeRequest> before = find(tx, project.key(), revision.number());
        if (before.isPresent()
                && revision.equals(revision(tx, before.get(), before.get().state()))) {
            return before.get();
        }
        MergeRequestsRecord row = row(revision);
        if (before.filter(old -> old.headSha().equals(revision.headSha())).isEmpty()) {
            row.setHeadSeenAt(tx.now());
        }
        if (revision.state() == MergeRequestState.MERGED
                && before.filter(old -> old.state() == MergeRequestState.MERGED).isEmpty()) {
            row.setMergedAt(tx.now());
        }
        UUID key = before.map(MergeRequest::key).orElseGet(Ids::next);
        if (before.isEmpty()) {
            row.setId(key);
            row.setProjectId(project.key());
            tx.sql().insertInto(MERGE_REQUESTS).set(row).execute();
        } else {
            tx.sql()
                    .update(MERGE_REQUESTS)
                    .set(row)
                    .set(MERGE_REQUESTS.VERSION, MERGE_REQUESTS.VERSION.plus(1))
                    .where(MERGE_REQUESTS.ID.eq(key))
                    .execute();
        }
        MergeRequest stored = get(tx, key);
        Audit.record(
                tx,
                before.isEmpty() ? "merge_request.create" : "merge_request.update",
                stored.reference(project),
                Map.of("state", stored.state(), "headSha", stored.headSha(), "targetBranch", stored.targetBranch()));
        boolean justMerged = stored.state() == MergeRequestState.MERGED
                && before.filter(MergeRequest::isOpen).isPresent();
        tx.publish(new Changed(tx, project, stored, justMerged));
        dev.countersign.platform.live.Changed.announce(tx, stored.key());
        tx.publish(new VersionRaised(tx));
        return stored;
    }

    /** Puts the host's word in place of the time at which we heard of the merge. The first word stands. */
    public static void dateMerge(Tx tx, MergeRequest merged, Instant byOurClock, Instant onHost) {
        tx.sql()
                .update(MERGE_REQUESTS)
                .set(MERGE_REQUESTS.MERGED_AT, byOurClock)
                .set(MERGE_REQUESTS.MERGED_AT_ON_HOST, onHost)
                .where(MERGE_REQUESTS.ID.eq(merged.key()), MERGE_REQUESTS.MERGED_AT_ON_HOST.isNull())
                .execute();
    }

    /** For one that has vanished from its host. */
    public static void close(Tx tx, Project project, MergeRequest mergeRequest) {
        store(tx, project, revision(tx, mergeRequest, MergeRequestState.CLOSED));
    }

    /** Makes the open merge requests among these stale. */
    public static void redecide(Tx tx, Condition which) {
        int raised = tx.sql()
                .update(MERGE_REQUESTS)
                .set(MERGE_REQUESTS.VERSION, MERGE_REQUESTS.VERSION.plus(1))
                .where(OPEN, which)
                .execute();
        if (raised > 0) {
            tx.publish(new VersionRaised(tx));
        }
    }

    /** An open merge request with this head that the user opened, or wrote or committed any of. */
    public static Optional<MergeRequest> openByAuthor(Tx tx, Project project, String headSha, UUID user) {
        return all(tx, DSL.and(MERGE_REQUESTS.PROJECT_ID.eq(project.key()), MERGE_REQUESTS.HEAD_SHA.eq(headSha), OPEN))
                .stream()
                .filter(mergeRequest -> isAuthor(tx, mergeRequest, user))
                .findFirst();
    }

    /** Under any of the person's names. */
    public static boolean isAuthor(Tx tx, MergeRequest mergeRequest, UUID person) {
        return Users.isAmong(tx, person, facts(tx, mergeRequest).authors(mergeRequest));
    }

    /** Makes those stale that the commit's scans bear on: as their head, their merge base or an ancestor of that. */
    public static void redecideAround(Tx tx, Project project, String sha) {
        Condition around = DSL.or(
                MERGE_REQUESTS.HEAD_SHA.eq(sha),
                MERGE_REQUESTS.BASE_SHA.eq(sha),
                DSL.val(sha).eq(DSL.any(MERGE_REQUESTS.BASE_ANCESTORS)));
        redecide(tx, MERGE_REQUESTS.PROJECT_ID.eq(project.key()).and(around));
    }

    /** Whether its last verdict was a pass for this head and target, and nothing but the change that is being stored has happened to it since. */
    public static boolean isApprovedAsItStands(Tx tx, MergeRequest mergeRequest) {
        String approved = Status.APPROVED.name();
        return tx.sql()
                .fetchExists(DSL.selectOne()
                        .from(MERGE_REQUESTS)
                        .join(DECISIONS)
                        .on(DECISIONS.ID.eq(MERGE_REQUESTS.DECISION_ID))
                        .where(
                                MERGE_REQUESTS.ID.eq(mergeRequest.key()),
                                MERGE_REQUESTS.DECIDED_VERSION.eq(mergeRequest.version() - 1),
                                MERGE_REQUESTS.RECHECK_AT.isNull().or(MERGE_REQUESTS.RECHECK_AT.gt(tx.now())),
                                // What an observed policy would have blocked makes no difference.
                                DECISIONS.STATUS.eq(approved).or(MERGE_REQUESTS.ENFORCED_STATUS.eq(approved)),
                                DECISIONS.HEAD_SHA.eq(mergeRequest.headSha()),
                                DECISIONS.TARGET_BRANCH.eq(mergeRequest.targetBranch())));
    }

    /** Returns whether that is news. */
    public static boolean setFactsOwed(Tx tx, UUID project, long number, boolean owed) {
        return tx.sql()
                        .update(MERGE_REQUESTS)
                        .set(MERGE_REQUESTS.FACTS_OWED, owed)
                        .where(numbered(project, number), MERGE_REQUESTS.FACTS_OWED.ne(owed))
                        .execute()
                > 0;
    }

    private static Condition numbered(UUID project, long number) {
        return MERGE_REQUESTS.PROJECT_ID.eq(project).and(MERGE_REQUESTS.IID.eq(number));
    }

    private static Revision revision(Tx tx, MergeRequest stored, MergeRequestState state) {
        return new Revision(
                stored.number(),
                state,
                stored.title(),
                stored.authorKey(),
                stored.sourceBranch(),
                stored.targetBranch(),
                stored.targetRule(),
                stored.headSha(),
                stored.baseSha(),
                stored.baseAncestors(),
                stored.patchId(),
                stored.webUrl(),
                stored.createdAt(),
                facts(tx, stored));
    }

    private static MergeRequestsRecord row(Revision revision) {
        MergeRequestsRecord row = new MergeRequestsRecord();
        row.setIid(revision.number());
        row.setState(revision.state().name());
        row.setTitle(revision.title());
        row.setAuthorId(revision.authorKey());
        row.setSourceBranch(revision.sourceBranch());
        row.setTargetBranch(revision.targetBranch());
        row.setTargetRule(revision.targetRule());
        row.setHeadSha(revision.headSha());
        row.setBaseSha(revision.baseSha());
        row.setBaseAncestors(revision.baseAncestors().toArray(String[]::new));
        row.setPatchId(revision.patchId());
        row.setWebUrl(revision.webUrl());
        row.setCreatedAt(revision.createdAt());
        row.setFacts(StoredJson.pack(revision.facts()));
        return row;
    }
}
