package dev.countersign.scans;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.JobIdentity;
import dev.countersign.access.Permission;
import dev.countersign.engine.Finding;
import dev.countersign.engine.Severity;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Ids;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import dev.countersign.reports.ScanReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Takes in a report file's scans, as far as its uploader may decide them. */
@Component
public final class ScanUploads {
    /**
     * Whose reports they are.
     *
     * @param baseline whether they may say what is on a protected branch
     */
    public record Source(UUID user, boolean baseline, Provenance provenance) {}

    private record Draft(StoredReport report, Blob items) {}

    private final Authorizer authorizer;

    ScanUploads(Authorizer authorizer) {
        this.authorizer = authorizer;
    }

    /** Returns one report for each scan, as it now counts. */
    public List<StoredReport> store(Tx tx, Caller uploader, Project project, Upload upload, List<ScanReport> scans) {
        JobIdentity job = uploader.credential().job();
        Source source = new Source(
                uploader.userId(),
                authorizer.can(tx, uploader, Permission.UPLOAD_BASELINE_REPORT, project),
                job == null ? Provenance.NONE : new Provenance(Provenance.Origin.JOB_TOKEN, job.workflow()));
        List<Draft> drafts = drafts(tx, source, upload, scans);
        tx.lock(project.key());
        // A host's own run on such a commit is ordinary: a release's merge request, or a branch that has just been
        // made.
        if (!source.baseline() && job == null) {
            refuseProtectedCommit(tx, project, upload);
        }
        if (upload.replace() || drafts.stream().anyMatch(draft -> draft.report().replacerKey() != null)) {
            requireMayOverride(tx, uploader, project, upload);
        }
        return keep(tx, source, project, upload, drafts);
    }

    /** For reports that we have fetched ourselves, and that so replace nothing and lower nothing. */
    public static void storeFetched(Tx tx, Source source, Project project, Upload upload, List<ScanReport> scans) {
        List<Draft> drafts = drafts(tx, source, upload, scans);
        tx.lock(project.key());
        keep(tx, source, project, upload, drafts);
    }

    private static List<StoredReport> keep(Tx tx, Source source, Project project, Upload upload, List<Draft> drafts) {
        Blob.store(tx, drafts.stream().map(Draft::items).toList());

        List<StoredReport> counting = new ArrayList<>();
        boolean changed = Pipelines.noteReporting(tx, project, upload, source.user());
        for (Draft draft : drafts) {
            Optional<StoredReport> twin = ScanReports.twin(tx, project, draft.report());
            if (twin.isEmpty()) {
                ScanReports.insert(tx, project, draft.report());
                changed = true;
            }
            if (draft.report().replacerKey() == null) {
                StoredReport report = twin.orElse(draft.report());
                counting.add(report);
                changed |= upload.replace() && ScanReports.replaceOthers(tx, project, report);
            }
        }
        if (changed) {
            MergeRequests.redecideAround(tx, project, upload.sha());
            DefaultBranchScans.follow(tx, project, upload.sha());
        }
        if (source.baseline() && project.defaultBranch().equals(upload.branch())) {
            // A host tells us its branch's tip itself. A pipeline may be an old one, run again.
            BranchCommits.note(
                    tx,
                    project,
                    upload.sha(),
                    project.connected() ? BranchCommits.Place.DEFAULT_BRANCH : BranchCommits.Place.DEFAULT_TIP);
        }
        return counting;
    }

    private static List<Draft> drafts(Tx tx, Source source, Upload upload, List<ScanReport> scans) {
        return scans.stream()
                .flatMap(scan -> drafts(tx, source, upload, scan).stream())
                .toList();
    }

    /** A scan whose severity is lowered is kept as it came too, marked as replaced. */
    private static List<Draft> drafts(Tx tx, Source source, Upload upload, ScanReport scan) {
        BiFunction<List<?>, @Nullable UUID, Draft> draft = (items, replacer) -> {
            Blob blob = Blob.of(items);
            StoredReport report = new StoredReport(
                    Ids.next(),
                    upload.sha(),
                    scan.scanner(),
                    scan.tool(),
                    upload.category(),
                    upload.pipeline(),
                    upload.pipelineSource(),
                    scan.format(),
                    requireNonNullElse(upload.succeeded(), scan.succeeded()),
                    source.baseline() ? StoredReport.Standing.BASELINE : StoredReport.Standing.CHANGE,
                    scan.findings().size() + scan.components().size(),
                    blob.hash(),
                    source.provenance(),
                    source.user(),
                    tx.now(),
                    replacer);
            return new Draft(report, blob);
        };
        if (scan.scanner() == null) {
            return List.of(draft.apply(scan.components(), null));
        }
        List<Finding> findings = scan.findings().stream()
                .map(finding -> Findings.placed(finding, upload.category(), scan.format()))
                .toList();
        Severity severity = upload.severity();
        if (severity == null) {
            return List.of(draft.apply(findings, null));
        }
        List<Finding> rated = findings.stream()
                .map(finding -> Findings.rated(finding, severity))
                .toList();
        if (findings.stream().anyMatch(finding -> Findings.lowers(finding.severity(), severity))) {
            return List.of(draft.apply(findings, source.user()), draft.apply(rated, null));
        }
        // A rule lists severities and is no floor, so a raised finding must go on matching the one that it had.
        return List.of(draft.apply(
                Stream.concat(rated.stream(), findings.stream()).distinct().toList(), null));
    }

    private static void refuseProtectedCommit(Tx tx, Project project, Upload upload) {
        String branch = upload.branch();
        if (BranchCommits.isKnown(tx, project, upload.sha())
                || (branch != null && BranchCommits.isGuarded(tx, project, branch))) {
            throw RefusalException.notAllowed(
                    "Commit " + upload.sha() + " is on a protected branch or the default one."
                            + " Its reports decide which findings count as old, so uploading one takes the maintainer role, and upload_baseline_report in a scoped token.");
        }
    }

    private void requireMayOverride(Tx tx, Caller uploader, Project project, Upload upload) {
        String act = upload.replace() ? "Replacing a report" : "Lowering a report's severity";
        if (!authorizer.can(tx, uploader, Permission.OVERRIDE_SCAN_REPORT, project)) {
            throw RefusalException.notAllowed(
                    act + " takes the maintainer role, and override_scan_report in a scoped token.");
        }
        Strangers.refuse(tx, project, uploader.userId());
        MergeRequests.openByAuthor(tx, project, upload.sha(), uploader.userId()).ifPresent(own -> {
            throw RefusalException.notAllowed(
                    act + " is not for an author of " + own.reference(project) + ". Ask another maintainer.");
        });
    }
}
