package dev.countersign.scans;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;
import static dev.countersign.db.Tables.PIPELINES;
import static dev.countersign.db.Tables.SCAN_REPORTS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Finding;
import dev.countersign.engine.Scans;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Blob;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** The reports and pipelines of the commits that bear on some merge requests, read once for all of them. */
public final class CommitScans {
    private record Commit(UUID project, String sha) {}

    private final Tx tx;
    private final Map<Commit, List<StoredReport>> reports;
    private final Map<Commit, Map<String, PipelineStatus>> pipelines = new HashMap<>();
    private final Map<Commit, List<FetchedArtifact>> unread;
    private final Map<String, byte[]> packedItems = new HashMap<>();
    private final Map<String, List<Finding>> findings = new HashMap<>();
    private final Map<List<String>, List<Scans.Dependency>> components = new HashMap<>();

    public CommitScans(Tx tx, Collection<MergeRequest> mergeRequests) {
        this.tx = tx;
        Set<UUID> projects =
                mergeRequests.stream().map(MergeRequest::projectKey).collect(toSet());
        Set<String> shas = new HashSet<>();
        mergeRequests.forEach(mergeRequest -> shas.addAll(commitsOf(mergeRequest)));
        this.reports = tx.sql()
                .selectFrom(SCAN_REPORTS)
                .where(SqlArrays.among(SCAN_REPORTS.PROJECT_ID, projects), SqlArrays.amongTexts(SCAN_REPORTS.SHA, shas))
                .fetchGroups(row -> new Commit(row.getProjectId(), row.getSha()), StoredReport::of);
        tx.sql()
                .fetch(
                        PIPELINES,
                        SqlArrays.among(PIPELINES.PROJECT_ID, projects),
                        SqlArrays.amongTexts(PIPELINES.SHA, shas))
                .forEach(row -> pipelines
                        .computeIfAbsent(new Commit(row.getProjectId(), row.getSha()), any -> new HashMap<>())
                        .put(row.getName(), PipelineStatus.valueOf(row.getStatus())));
        this.unread = tx.sql()
                .selectFrom(HOST_ARTIFACTS)
                .where(SqlArrays.among(HOST_ARTIFACTS.PROJECT_ID, projects), HOST_ARTIFACTS.FAILS_SCAN.isTrue())
                .fetchGroups(row -> new Commit(row.getProjectId(), row.getSha()), FetchedArtifact::of);
        // A head's reports are always read. Of its ancestors' only a few are, and which is not known yet.
        packedItems.putAll(Blob.loadPacked(
                tx,
                mergeRequests.stream()
                        .flatMap(each -> reportsOf(each.projectKey(), each.headSha()).stream())
                        .map(StoredReport::itemsHash)
                        .collect(toSet())));
    }

    Instant now() {
        return tx.now();
    }

    /** Those of its head, its merge base and that one's ancestors, oldest first. */
    List<StoredReport> around(MergeRequest mergeRequest) {
        List<StoredReport> found = new ArrayList<>();
        commitsOf(mergeRequest).forEach(sha -> found.addAll(reportsOf(mergeRequest.projectKey(), sha)));
        found.sort(Comparator.comparing(StoredReport::key));
        return found;
    }

    Map<String, PipelineStatus> pipelines(UUID project, String sha) {
        return pipelines.getOrDefault(new Commit(project, sha), Map.of());
    }

    /** The artifacts of its head that count as failed scans. */
    List<FetchedArtifact> unread(MergeRequest mergeRequest) {
        return unread.getOrDefault(new Commit(mergeRequest.projectKey(), mergeRequest.headSha()), List.of());
    }

    List<Finding> findings(StoredReport report) {
        return report.findingCount() == 0
                ? List.of()
                : findings.computeIfAbsent(report.itemsHash(), hash -> List.of(items(hash, Finding[].class)));
    }

    /** Sorted and distinct, so that the order of uploads changes nothing. */
    List<Scans.Dependency> components(List<StoredReport> of) {
        List<String> lists = new ArrayList<>();
        for (StoredReport report : of) {
            if (report.componentCount() > 0) {
                lists.add(report.itemsHash());
            }
        }
        return components.computeIfAbsent(
                lists,
                hashes -> hashes.stream()
                        .flatMap(hash -> Stream.of(items(hash, Scans.Dependency[].class)))
                        .distinct()
                        .sorted(Comparator.comparing(Scans.Dependency::name).thenComparing(Scans.Dependency::toString))
                        .toList());
    }

    private <T> T items(String hash, Class<T> type) {
        byte[] packed = packedItems.remove(hash);
        return packed == null ? Blob.load(tx, hash, type) : StoredJson.unpack(packed, type);
    }

    private List<StoredReport> reportsOf(UUID project, String sha) {
        return reports.getOrDefault(new Commit(project, sha), List.of());
    }

    private static Set<String> commitsOf(MergeRequest mergeRequest) {
        Set<String> shas = new HashSet<>(mergeRequest.baseAncestors());
        shas.add(mergeRequest.baseSha());
        shas.add(mergeRequest.headSha());
        return shas;
    }
}
