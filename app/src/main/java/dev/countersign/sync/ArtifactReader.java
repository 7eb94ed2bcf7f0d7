package dev.countersign.sync;

import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.reports.InvalidReportException;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.reports.ScanReport;
import dev.countersign.scans.FetchedArtifacts;
import dev.countersign.scans.Provenance;
import dev.countersign.scans.ScanUploads;
import dev.countersign.scans.Upload;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.springframework.stereotype.Component;

/** Takes scan reports out of a run's artifacts. One that cannot be read counts as a failed scan, never as "no findings". */
@Component
class ArtifactReader {
    private static final int MAX_PER_RUN = 100;
    private static final int TRIES = 5;

    private final ReportLimits limits;

    ArtifactReader(Limits limits) {
        this.limits = new ReportLimits(limits.reportSize().toBytes(), limits.reportFindings());
    }

    /** Reads those that have not been read before. */
    void read(
            HostSession session,
            Project project,
            HostRepository repository,
            HostRun run,
            List<HostArtifact> artifacts) {
        if (run.state() == HostRun.State.RUNNING) {
            return;
        }
        Set<String> done = session.read(tx -> FetchedArtifacts.doneWith(tx, project, run.sha()));
        List<HostArtifact> taken = artifacts.subList(0, Math.min(artifacts.size(), MAX_PER_RUN));
        List<HostArtifact> fresh =
                taken.stream().filter(artifact -> !done.contains(artifact.id())).toList();
        if (!fresh.isEmpty()) {
            var source = new ScanUploads.Source(
                    session.ciAccount(),
                    session.isOfProtectedBranch(project, repository, run),
                    new Provenance(
                            run.repositoryId().equals(repository.id())
                                    ? Provenance.Origin.ARTIFACT
                                    : Provenance.Origin.FORK_ARTIFACT,
                            Inputs.storable(run.workflow())));
            fresh.forEach(artifact -> take(session, project, repository, run, artifact, source));
        }
        if (taken.size() < artifacts.size() && !done.contains(run.id() + "/rest")) {
            var rest = new FetchedArtifacts.Fetch(run.sha(), run.id(), run.id() + "/rest", "the rest", null, null);
            session.write(tx -> FetchedArtifacts.failed(
                    tx, project, rest, "A run may leave at most " + MAX_PER_RUN + " artifacts with reports.", 1));
        }
        session.write(tx -> FetchedArtifacts.retireAllBut(
                tx,
                project,
                run.sha(),
                run.id(),
                taken.stream().map(HostArtifact::id).toList()));
    }

    private void take(
            HostSession session,
            Project project,
            HostRepository repository,
            HostRun run,
            HostArtifact artifact,
            ScanUploads.Source source) {
        var upload = new Upload(
                run.sha(),
                source.baseline() ? run.branch() : null,
                artifact.category(),
                run.id(),
                run.source(),
                null,
                artifact.succeeded() ? null : false,
                false);
        var fetch = new FetchedArtifacts.Fetch(
                run.sha(),
                run.id(),
                artifact.id(),
                Inputs.storable(artifact.name()),
                artifact.scanner(),
                artifact.category());
        List<String> faults = new ArrayList<>();
        try {
            // File by file, so that one report is in memory at a time and a bad one keeps no other's findings back.
            session.host().ci().orElseThrow().read(repository, run, artifact, limits.maxBytes(), (file, content) -> {
                try {
                    List<ScanReport> scans = ReportReader.scans(content, artifact.scanner(), limits);
                    session.write(tx -> ScanUploads.storeFetched(tx, source, project, upload, scans));
                } catch (InvalidReportException | RefusalException e) {
                    faults.add(Inputs.quote(file) + ": " + e.getMessage());
                }
            });
        } catch (HostException e) {
            e.rethrowUnlessRefused();
            session.write(tx -> FetchedArtifacts.withheld(tx, project, fetch, String.valueOf(e.getMessage()), TRIES));
            return;
        }
        session.write(tx -> {
            if (faults.isEmpty()) {
                FetchedArtifacts.read(tx, project, fetch);
            } else {
                FetchedArtifacts.failed(tx, project, fetch, faults.get(0), 1);
            }
        });
    }
}
