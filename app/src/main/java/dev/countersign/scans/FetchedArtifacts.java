package dev.countersign.scans;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;

import dev.countersign.db.tables.records.HostArtifactsRecord;
import dev.countersign.engine.ScannerType;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.List;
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
            @Nullable ScannerType scanner) {}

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

    public static void read(Tx tx, Project project, Fetch fetch) {
        tx.lock(project.key());
        int cleared = tx.sql()
                .update(HOST_ARTIFACTS)
                .set(HOST_ARTIFACTS.FAILS_SCAN, false)
                .set(HOST_ARTIFACTS.TRIES_LEFT, 0)
                .where(
                        on(project.key(), fetch.sha()),
                        HOST_ARTIFACTS.NAME.eq(fetch.name()),
                        HOST_ARTIFACTS.FAILS_SCAN.isTrue())
                // Another run's may be another scan under the same name, but a job that is run again stays in its run.
                .and(HOST_ARTIFACTS.PIPELINE.eq(fetch.pipeline()))
                .execute();
        put(tx, project, fetch, null, /* failsScan= */ false, 1);
        if (cleared > 0) {
            MergeRequests.redecideAround(tx, project, fetch.sha());
        }
    }

    /** It is tried this often in all. */
    public static void failed(Tx tx, Project project, Fetch fetch, String error, int tries) {
        tx.lock(project.key());
        put(tx, project, fetch, error, /* failsScan= */ true, tries);
        MergeRequests.redecideAround(tx, project, fetch.sha());
    }

    /** The host would not hand it out. That is no fault if its run has uploaded that type of scan itself. */
    public static void withheld(Tx tx, Project project, Fetch fetch, String error, int tries) {
        boolean uploaded = ScanReports.of(tx, project.key(), List.of(fetch.sha())).stream()
                .anyMatch(report -> !report.provenance().wasFetched()
                        && fetch.pipeline().equals(report.pipeline())
                        && (fetch.scanner() == null || report.scanner() == fetch.scanner()));
        if (uploaded) {
            put(tx, project, fetch, error, /* failsScan= */ false, 1);
        } else {
            failed(tx, project, fetch, error, tries);
        }
    }

    private static void put(Tx tx, Project project, Fetch fetch, @Nullable String error, boolean failsScan, int tries) {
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
                    return first;
                });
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
