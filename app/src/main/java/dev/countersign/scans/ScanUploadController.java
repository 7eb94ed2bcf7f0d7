package dev.countersign.scans;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.ScannerType;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.ApiError;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.reports.InvalidReportException;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.reports.ScanReport;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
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
    private static final List<String> PARAMETERS = List.of("project", "sha", "scanner", "branch");

    record Receipt(
            String id, String project, String sha, String scanner, String tool, int findings, boolean baseline) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final ReportLimits limits;

    ScanUploadController(
            Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Limits limits) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.limits = new ReportLimits(limits.reportSize().toBytes(), limits.reportFindings());
    }

    @PostMapping("/api/v1/scan-reports")
    ResponseEntity<Receipt> upload(HttpServletRequest request, @AuthenticationPrincipal Caller caller)
            throws IOException {
        Map<String, String> query = query(request);
        String path = required(query, "project");
        String sha = Inputs.sha("sha", required(query, "sha"));
        ScannerType declared = query.containsKey("scanner") ? scanner(required(query, "scanner")) : null;
        transactions.read(caller, tx -> permitted.project(tx, path, Permission.UPLOAD_SCAN_REPORT));

        ScanReport report = ReportReader.read(request.getInputStream(), declared, limits);
        Receipt receipt = transactions.write(caller, tx -> store(tx, caller, path, sha, query.get("branch"), report));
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

    private Receipt store(Tx tx, Caller caller, String path, String sha, @Nullable String branch, ScanReport report) {
        Project project = permitted.project(tx, path, Permission.UPLOAD_SCAN_REPORT);
        if (project.connected() && !sha.matches("[0-9a-f]{40}|[0-9a-f]{64}")) {
            throw RefusalException.invalid("sha must be the full commit id, as `git rev-parse HEAD` prints it.");
        }
        boolean baseline = authorizer.can(tx, Permission.UPLOAD_BASELINE_REPORT, project.key());
        boolean saidToBeDefault = project.defaultBranch().equals(branch);
        if (!baseline && (saidToBeDefault || Vulnerabilities.isOnDefaultBranch(tx, project, sha))) {
            throw RefusalException.notAllowed("Commit " + sha + " is on " + project.defaultBranch()
                    + ". Its reports decide which findings count as old, so uploading one takes the maintainer role.");
        }
        StoredReport stored = ScanReports.store(tx, project, sha, report, caller.userId(), baseline);
        if (saidToBeDefault) {
            Vulnerabilities.noteDefaultBranchCommit(tx, project, sha);
        }
        return new Receipt(
                stored.id(),
                project.fullPath(),
                sha,
                key(stored.scanner()),
                stored.tool(),
                stored.findingCount(),
                baseline);
    }

    /** The servlet's own parameters would swallow the body when it is sent as a form, which is curl's default. */
    private static Map<String, String> query(HttpServletRequest request) {
        Map<String, String> query = new HashMap<>();
        for (String pair : requireNonNullElse(request.getQueryString(), "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (!pair.isEmpty() && !PARAMETERS.contains(parts[0])) {
                throw RefusalException.invalid("There is no parameter " + Inputs.quote(parts[0]) + ". Use: "
                        + String.join(", ", PARAMETERS) + ".");
            }
            try {
                query.put(parts[0], Inputs.storable(URLDecoder.decode(parts.length == 2 ? parts[1] : "", UTF_8)));
            } catch (IllegalArgumentException e) {
                throw RefusalException.invalid("The parameter " + parts[0] + " is not properly URL-encoded.");
            }
        }
        return query;
    }

    private static String required(Map<String, String> query, String name) {
        String value = query.getOrDefault(name, "");
        if (value.isEmpty()) {
            throw RefusalException.invalid("The parameter " + name + " needs a value.");
        }
        return value;
    }

    private static ScannerType scanner(String name) {
        return Arrays.stream(ScannerType.values())
                .filter(type -> type.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> RefusalException.invalid("There is no scanner " + Inputs.quote(name)
                        + ". Use one of: "
                        + Arrays.stream(ScannerType.values())
                                .map(ScanUploadController::key)
                                .collect(joining(", ")) + "."));
    }

    private static String key(ScannerType scanner) {
        return scanner.name().toLowerCase(Locale.ROOT);
    }
}
