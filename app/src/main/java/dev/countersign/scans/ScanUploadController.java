package dev.countersign.scans;

import dev.countersign.access.Caller;
import dev.countersign.access.JobIdentity;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.organizations.Project;
import dev.countersign.platform.ApiError;
import dev.countersign.platform.Limits;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.reports.InvalidReportException;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.reports.ScanReport;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Takes a report as the body of a request. It is read as it arrives, and outside any transaction. */
@RestController
class ScanUploadController {
    record Receipt(String project, String sha, int findings, int components, boolean baseline, List<Entry> reports) {}

    record Entry(String id, String scan, boolean succeeded, boolean ignored, int findings, int components) {
        static Entry of(StoredReport report) {
            return new Entry(
                    report.id(),
                    report.scan().label(),
                    report.succeeded(),
                    report.ignored(),
                    report.findingCount(),
                    report.componentCount());
        }
    }

    private final Transactions transactions;
    private final UploadTargets targets;
    private final ScanUploads uploads;
    private final ReportLimits limits;

    ScanUploadController(Transactions transactions, UploadTargets targets, ScanUploads uploads, Limits limits) {
        this.transactions = transactions;
        this.targets = targets;
        this.uploads = uploads;
        this.limits = new ReportLimits(limits.reportSize().toBytes(), limits.reportFindings());
    }

    @PostMapping("/api/v1/scan-reports")
    @Requires(Permission.UPLOAD_SCAN_REPORT)
    ResponseEntity<Receipt> upload(HttpServletRequest request, @AuthenticationPrincipal Caller caller)
            throws IOException {
        UploadQuery query = UploadQuery.parse(request.getQueryString());
        Function<Tx, Project> project = tx -> targets.project(tx, caller, query.project());
        BranchCommits.requireFullSha(
                transactions.read(caller, project), query.upload().sha());

        JobIdentity job = caller.credential().job();
        Upload upload = job == null ? query.upload() : query.upload().by(job);
        List<ScanReport> scans = ReportReader.scans(request.getInputStream(), query.scanner(), query.covers(), limits);
        List<StoredReport> stored =
                transactions.write(caller, tx -> uploads.store(tx, caller, project.apply(tx), upload, scans));
        Receipt receipt = new Receipt(
                query.project(),
                query.upload().sha(),
                stored.stream().mapToInt(StoredReport::findingCount).sum(),
                stored.stream().mapToInt(StoredReport::componentCount).sum(),
                stored.stream().allMatch(StoredReport::baseline),
                stored.stream().map(Entry::of).toList());
        return ResponseEntity.status(HttpStatus.CREATED)
                .contentType(MediaType.APPLICATION_JSON)
                .body(receipt);
    }

    @ExceptionHandler
    ResponseEntity<ApiError> unreadable(InvalidReportException fault) {
        return ApiError.response(
                fault.tooLarge() ? HttpStatus.CONTENT_TOO_LARGE : HttpStatus.BAD_REQUEST,
                String.valueOf(fault.getMessage()));
    }
}
