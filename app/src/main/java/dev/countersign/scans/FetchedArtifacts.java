package dev.countersign.scans;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;

import dev.countersign.db.tables.records.HostArtifactsRecord;
import dev.countersign.engine.ScannerType;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;

/** Keeps what came of each artifact. One that failed stands against its commit until its run has left another of that name that can be read. */
public final class FetchedArtifacts {
    /** One try at an artifact. The id is the host's. */
    public record Fetch(
            String sha,
            String pipeline,
            String id,
            String name,
            @Nullable ScannerType scanner,
            @Nullable String category) {}

    private FetchedArtifacts() {}

    /** The ids of the commit's artifacts that are not to be tried again. */
    public static Set<String> doneWith(Tx tx, Project project, String sha) {
        return tx.sql()
                .selectFrom(HOST_ARTIFACTS)
                .where(on(project.key(), sha), HOST_ARTIFACTS.TRIES_LEFT.eq(0))
                .fetchSet(HOST_ARTIFACTS.EXTERNAL_ID);
    }

    public static List<FetchedArtifact> failing(Tx tx, UUID project, String sha) {
        return tx.sql()
                .selectFrom(HOST_ARTIFACTS)
                .where(on(project, sha), HOST_ARTIFACTS.FAILS_SCAN.isTrue())
                .orderBy(HOST_ARTIFACTS.ID)
                .fetch(FetchedArtifact::of);
    }

    /** Whether some download is to be tried again. One whose run has vanished is given up after a day. */
    public static boolean areOwed(Tx tx, UUID project, String sha) {
        return tx.sql()
                .fetchExists(
                        HOST_ARTIFACTS,
                        on(project, sha),
                        HOST_ARTIFACTS.TRIES_LEFT.gt(0),
                        HOST_ARTIFACTS.FETCHED_AT.gt(tx.now().minus(Duration.ofDays(1))));
    }

    public static void read(Tx tx, Project project, Fetch fetch) {
        put(tx, project, fetch, null, /* failsScan= */ false, 1);
    }

    /**
     * For the run's artifacts that the host lists no more. None is tried again, and one that failed stops counting once
     * its successor has been read. Deleting it is not enough, and nor is another run's, which may be another scan.
     */
    public static void retireAllBut(Tx tx, Project project, String sha, String pipeline, Collection<String> listed) {
        Condition ofRun = on(project.key(), sha).and(HOST_ARTIFACTS.PIPELINE.eq(pipeline));
        Condition unlisted = ofRun.and(HOST_ARTIFACTS.EXTERNAL_ID.notIn(listed));
        tx.lock(project.key());
        tx.sql()
                .update(HOST_ARTIFACTS)
                .set(HOST_ARTIFACTS.TRIES_LEFT, 0)
                .where(unlisted, HOST_ARTIFACTS.TRIES_LEFT.gt(0))
                .execute();
        Set<String> succeeded = tx.sql()
                .selectFrom(HOST_ARTIFACTS)
                .where(ofRun, HOST_ARTIFACTS.EXTERNAL_ID.in(listed), HOST_ARTIFACTS.ERROR.isNull())
                .fetchSet(HOST_ARTIFACTS.NAME);
        if (tx.sql()
                        .update(HOST_ARTIFACTS)
                        .set(HOST_ARTIFACTS.FAILS_SCAN, false)
                        .where(unlisted, HOST_ARTIFACTS.FAILS_SCAN.isTrue(), HOST_ARTIFACTS.NAME.in(succeeded))
                        .execute()
                > 0) {
            MergeRequests.redecideAround(tx, project, sha);
        }
    }

    /** It is tried this often in all. */
    public static void failed(Tx tx, Project project, Fetch fetch, String error, int tries) {
        put(tx, project, fetch, error, /* failsScan= */ true, tries);
    }

    /** The host would not hand it out. That is no fault if its run has uploaded that very scan itself. */
    public static void withheld(Tx tx, Project project, Fetch fetch, String error, int tries) {
        boolean uploaded = fetch.scanner() != null
                && ScanReports.of(tx, project.key(), List.of(fetch.sha())).stream()
                        .anyMatch(report -> !report.provenance().wasFetched()
                                && fetch.pipeline().equals(report.pipeline())
                                && report.scanner() == fetch.scanner()
                                && Objects.equals(report.category(), fetch.category()));
        put(tx, project, fetch, error, !uploaded, tries);
    }

    private static void put(Tx tx, Project project, Fetch fetch, @Nullable String error, boolean failsScan, int tries) {
        tx.lock(project.key());
        HostArtifactsRecord row = tx.sql()
                .fetchOptional(
                        HOST_ARTIFACTS, on(project.key(), fetch.sha()), HOST_ARTIFACTS.EXTERNAL_ID.eq(fetch.id()))
                .orElseGet(() -> {
                    HostArtifactsRecord first = tx.sql().newRecord(HOST_ARTIFACTS);
                    first.setId(Ids.next());
                    first.setProjectId(project.key());
                    first.setSha(fetch.sha());
                    first.setExternalId(fetch.id());
                    first.setPipeline(fetch.pipeline());
                    first.setName(fetch.name());
                    first.setScanner(
                            fetch.scanner() == null ? null : fetch.scanner().name());
                    first.setTriesLeft(tries);
                    first.setFailsScan(false);
                    return first;
                });
        if (failsScan != row.getFailsScan()) {
            MergeRequests.redecideAround(tx, project, fetch.sha());
        }
        row.setError(error == null ? null : Inputs.storable(error));
        row.setFailsScan(failsScan);
        row.setTriesLeft(Math.max(0, Math.min(tries, row.getTriesLeft()) - 1));
        row.setFetchedAt(tx.now());
        row.store();
    }

    private static Condition on(UUID project, String sha) {
        return HOST_ARTIFACTS.PROJECT_ID.eq(project).and(HOST_ARTIFACTS.SHA.eq(sha));
    }
}
