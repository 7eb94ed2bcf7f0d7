package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_COMMITS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.HostCommitsRecord;
import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.scans.FetchedArtifacts;
import dev.countersign.scans.PipelineStatus;
import dev.countersign.scans.Pipelines;
import dev.countersign.scans.ScanReports;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Follows a commit's runs in the host's CI: takes the reports that they leave behind, and tells when they have ended. */
@Component
class RunMirror implements HostTask {
    /** A run that has not ended by then is left to its webhook. */
    private static final Duration LONGEST_RUN = Duration.ofDays(1);

    private final ArtifactReader artifacts;
    private final Duration scanTimeout;

    RunMirror(ArtifactReader artifacts, @Value("${countersign.scan-timeout}") Duration scanTimeout) {
        this.artifacts = artifacts;
        this.scanTimeout = scanTimeout;
    }

    /** Nothing is downloaded for a repository that no policy reaches. */
    static boolean follows(Tx tx, HostConnection connection, UUID project) {
        return connection.kind().hasCi()
                && MirroredRepositories.row(tx, project).getGated();
    }

    /** Those that can hold up or end the wait for scans. */
    static List<HostRun> counting(HostCi ci, HostRepository repository, String sha, List<MergeRequest> proposing) {
        Stream<@Nullable Long> numbers = proposing.isEmpty()
                ? Stream.of((Long) null)
                : proposing.stream().map(MergeRequest::number);
        return numbers.flatMap(number -> ci.runs(repository, sha, number).stream())
                .distinct()
                .filter(run -> !Pipelines.isIgnored(run.source()))
                .toList();
    }

    static List<MergeRequest> proposing(Tx tx, UUID project, String sha) {
        return MergeRequests.all(
                tx,
                DSL.and(MERGE_REQUESTS.PROJECT_ID.eq(project), MERGE_REQUESTS.HEAD_SHA.eq(sha), MergeRequests.OPEN));
    }

    @Override
    public Backlog backlog() {
        return Backlog.COMMITS_TO_READ;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        HostCommitsRecord row = session.read(tx -> tx.sql().fetchSingle(HOST_COMMITS, HOST_COMMITS.ID.eq(item.key())));
        boolean running = session.recentRepository(row.getProjectId(), item)
                .filter(repository -> !repository.archived())
                .map(repository -> follow(session, repository, row.getProjectId(), row.getSha()))
                .orElse(false);

        session.write(tx -> {
            boolean expecting = tx.now().isBefore(row.getCreatedAt().plus(running ? LONGEST_RUN : scanTimeout))
                    || FetchedArtifacts.areOwed(tx, row.getProjectId(), row.getSha());
            backlog().finish(tx, item, expecting ? session.nextPoll(tx) : null);
        });
    }

    /** Returns whether some run is still going. */
    private boolean follow(HostSession session, HostRepository repository, UUID key, String sha) {
        HostCi ci = session.host().ci().orElseThrow();
        List<HostRun> runs = counting(ci, repository, sha, session.read(tx -> proposing(tx, key, sha)));
        Map<HostRun, List<HostArtifact>> left = new LinkedHashMap<>();
        runs.forEach(
                run -> left.put(run, run.state() == HostRun.State.RUNNING ? List.of() : ci.artifacts(repository, run)));
        UUID user = session.ciAccount();
        // Where scans come from another CI, the end of these runs says nothing about them.
        if (left.values().stream().anyMatch(found -> !found.isEmpty())
                || session.read(
                        tx -> ScanReports.comeFromHost(tx, key) || Pipelines.someWasOpenedBy(tx, key, sha, user))) {
            Project project = session.read(tx -> Namespaces.project(tx, key));

            // Before any report, or the first would look like all that there is.
            session.write(tx -> Pipelines.awaitNew(
                    tx, project, sha, runs.stream().map(HostRun::id).toList(), user));
            left.forEach((run, its) -> artifacts.read(session, project, repository, run, its));
            Map<String, PipelineStatus> statuses = new HashMap<>();
            runs.forEach(run ->
                    statuses.put(run.id(), PipelineStatus.valueOf(run.state().name())));
            session.write(tx -> Pipelines.follow(tx, project, sha, statuses, user));
        }
        return runs.stream().anyMatch(run -> run.state() == HostRun.State.RUNNING);
    }
}
