package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;

import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.reports.InvalidReportException;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.reports.ScanReport;
import dev.countersign.scans.BranchCommits;
import dev.countersign.scans.Provenance;
import dev.countersign.scans.ScanUploads;
import dev.countersign.scans.Upload;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Takes scan reports out of a run's artifacts. One that cannot be read is never taken for "no findings". */
@Component
class ArtifactReader {
    private final ReportLimits limits;

    ArtifactReader(Limits limits) {
        this.limits = new ReportLimits(limits.reportSize().toBytes(), limits.reportFindings());
    }

    /** Reads those that have not been read before, and returns whether all of them were readable. */
    boolean read(
            HostSession session,
            Project project,
            HostRepository repository,
            HostRun run,
            List<HostArtifact> artifacts) {
        if (artifacts.isEmpty()) {
            return true;
        }
        Condition these = DSL.and(
                HOST_ARTIFACTS.PROJECT_ID.eq(project.key()),
                HOST_ARTIFACTS.SHA.eq(run.sha()),
                HOST_ARTIFACTS.EXTERNAL_ID.in(
                        artifacts.stream().map(HostArtifact::id).toList()));
        Set<String> known = session.read(
                tx -> tx.sql().selectFrom(HOST_ARTIFACTS).where(these).fetchSet(HOST_ARTIFACTS.EXTERNAL_ID));
        List<HostArtifact> fresh = artifacts.stream()
                .filter(artifact -> !known.contains(artifact.id()))
                .toList();
        if (!fresh.isEmpty()) {
            var source = new ScanUploads.Source(
                    session.ciAccount(),
                    session.isOfProtectedBranch(project, repository, run),
                    new Provenance(
                            run.repositoryId().equals(repository.id())
                                    ? Provenance.Origin.ARTIFACT
                                    : Provenance.Origin.FORK_ARTIFACT,
                            Inputs.storable(run.workflow())));
            // Only a protected branch's own runs speak for its commits.
            if (source.baseline() || !session.read(tx -> BranchCommits.isKnown(tx, project, run.sha()))) {
                fresh.forEach(artifact -> take(session, project, repository, run, artifact, source));
            }
        }
        return !session.read(tx -> tx.sql().fetchExists(HOST_ARTIFACTS, these, HOST_ARTIFACTS.ERROR.isNotNull()));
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
            if (e.reason() != HostException.Reason.REFUSED) {
                throw e;
            }
            faults.add(String.valueOf(e.getMessage()));
        }
        session.write(tx -> new FetchedArtifact(
                        Ids.next(),
                        run.sha(),
                        run.id(),
                        Inputs.storable(artifact.name()),
                        faults.isEmpty() ? null : Inputs.storable(faults.get(0)),
                        tx.now())
                .record(tx, project, artifact.id()));
    }
}
