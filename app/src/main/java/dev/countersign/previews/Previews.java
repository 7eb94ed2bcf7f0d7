package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEWS;

import dev.countersign.db.tables.records.PolicyPreviewsRecord;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.policies.Draft;
import dev.countersign.policies.DraftFiles;
import dev.countersign.policies.Drafts;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Starts previews, and finds them. */
@Component
public final class Previews {
    /** A merge request's preview has come to its end. */
    public record Finished(Tx tx, UUID mergeRequest) {}

    static final Condition UNFINISHED = POLICY_PREVIEWS.FINISHED_AT.isNull();

    private static final int MOST_DAYS = 365;
    private static final int DAYS_FOR_MERGE_REQUESTS = 30;
    private static final int MOST_RUNNING = 10;
    private static final int MOST_KEPT = 200;
    private static final int MOST_WARNINGS = 100;
    private static final Condition ASKED_FOR = POLICY_PREVIEWS.MERGE_REQUEST_ID.isNull();

    private final Drafts drafts;
    private final Jobs jobs;

    Previews(Drafts drafts, Jobs jobs) {
        this.drafts = drafts;
        this.jobs = jobs;
    }

    public static Optional<Preview> ofMergeRequest(Tx tx, UUID mergeRequest) {
        return find(tx, POLICY_PREVIEWS.MERGE_REQUEST_ID.eq(mergeRequest));
    }

    static Map<UUID, Preview> ofMergeRequests(Tx tx, List<UUID> mergeRequests) {
        return tx.sql()
                .select(Preview.COLUMNS)
                .select(POLICY_PREVIEWS.MERGE_REQUEST_ID.as("of"))
                .from(POLICY_PREVIEWS)
                .where(
                        SqlArrays.among(POLICY_PREVIEWS.MERGE_REQUEST_ID, mergeRequests),
                        expired(tx).not())
                .fetchMap(row -> row.get("of", UUID.class), Preview::of);
    }

    static Optional<Preview> find(Tx tx, UUID key) {
        return find(tx, POLICY_PREVIEWS.ID.eq(key));
    }

    static Condition expired(Tx tx) {
        return POLICY_PREVIEWS.CREATED_AT.le(tx.now().minus(Preview.LIFE));
    }

    /** For the projects under one link. The caller runs it, or has the worker do so. */
    Preview start(Tx tx, Namespace namespace, DraftFiles files, int days) {
        if (days < 0 || days > MOST_DAYS) {
            throw RefusalException.invalid("days must be between 0 and " + MOST_DAYS + ".");
        }
        if (tx.sql().fetchCount(POLICY_PREVIEWS, ASKED_FOR, UNFINISHED) >= MOST_RUNNING) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED,
                    "An organization may have " + MOST_RUNNING
                            + " previews running. Wait for one to finish, or delete one.");
        }
        delete(
                tx,
                POLICY_PREVIEWS.ID.in(DSL.select(POLICY_PREVIEWS.ID)
                        .from(POLICY_PREVIEWS)
                        .where(ASKED_FOR, UNFINISHED.not())
                        .orderBy(POLICY_PREVIEWS.ID.desc())
                        .offset(MOST_KEPT)));
        PolicyPreviewsRecord row = row(tx, namespace.key(), days);
        return start(tx, row, Draft.Home.linkedAt(tx, namespace), List.of(namespace.key()), files);
    }

    /** For every link of the merge request's project, in place of any earlier one. */
    public void startFor(Tx tx, MergeRequest mergeRequest, String fingerprint, DraftFiles files) {
        Draft.Home home = Draft.Home.in(Namespaces.project(tx, mergeRequest.projectKey()));
        start(tx, replacing(tx, mergeRequest, fingerprint), home, home.links(tx), files);
        jobs.wake(tx, PreviewWorker.NAME);
    }

    /** In place of any earlier one, one that says why there can be none. */
    public static void failFor(Tx tx, MergeRequest mergeRequest, String fingerprint, String error) {
        PolicyPreviewsRecord row = replacing(tx, mergeRequest, fingerprint);
        row.setError(Inputs.storable(error));
        row.setFinishedAt(tx.now());
        tx.sql().insertInto(POLICY_PREVIEWS).set(row).execute();
    }

    public static void dropFor(Tx tx, MergeRequest mergeRequest) {
        delete(tx, POLICY_PREVIEWS.MERGE_REQUEST_ID.eq(mergeRequest.key()));
    }

    static void delete(Tx tx, Condition which) {
        tx.sql().deleteFrom(POLICY_PREVIEWS).where(which).execute();
    }

    private Preview start(Tx tx, PolicyPreviewsRecord row, Draft.Home home, List<UUID> links, DraftFiles files) {
        Drafts.Laid laid = drafts.layOver(tx, home, files);
        List<UUID> projects = tx.sql().fetchValues(home.projects(links));
        row.setPolicyProjectPath(home.newLinkAt() == null ? home.project().fullPath() : null);
        // Whoever can open a merge request must not be able to try out which names exist.
        List<String> unresolved = row.getMergeRequestId() == null ? laid.unresolved() : List.of();
        row.setWarnings(StoredJson.column(Stream.concat(unresolved.stream(), laid.warnings().stream())
                .limit(MOST_WARNINGS)
                .map(Inputs::storable)
                .toList()));
        row.setProjects(projects.size());
        if (projects.isEmpty()) {
            row.setFinishedAt(tx.now());
        } else {
            row.setDraft(StoredJson.pack(laid.draft()));
        }
        tx.sql().insertInto(POLICY_PREVIEWS).set(row).execute();
        PreviewTasks.add(tx, row.getId(), projects);
        return find(tx, row.getId()).orElseThrow();
    }

    private static PolicyPreviewsRecord replacing(Tx tx, MergeRequest mergeRequest, String fingerprint) {
        dropFor(tx, mergeRequest);
        PolicyPreviewsRecord row = row(tx, mergeRequest.projectKey(), DAYS_FOR_MERGE_REQUESTS);
        row.setMergeRequestId(mergeRequest.key());
        row.setFingerprint(fingerprint);
        return row;
    }

    private static PolicyPreviewsRecord row(Tx tx, UUID namespace, int days) {
        PolicyPreviewsRecord row = new PolicyPreviewsRecord();
        row.setId(Ids.next());
        row.setNamespaceId(namespace);
        row.setWarnings(StoredJson.column(List.of()));
        row.setDays(days);
        row.setProjects(0);
        row.setCreatedAt(tx.now());
        row.setWorkedAt(tx.now());
        return row;
    }

    private static Optional<Preview> find(Tx tx, Condition which) {
        return tx.sql()
                .select(Preview.COLUMNS)
                .from(POLICY_PREVIEWS)
                .where(which)
                .andNot(expired(tx))
                .fetchOptional(Preview::of);
    }
}
