package dev.countersign.decisions;

import static dev.countersign.db.Tables.SCAN_REPORTS;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Caller;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Violation;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Batches;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.scans.ScanReports;
import dev.countersign.scans.StoredReport;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** The parts of a decision's violations that take arguments, or are read on demand. */
@Controller
@SchemaMapping(typeName = "PolicyViolationDetails")
class ViolationController {
    record ComparisonPipeline(RuleType reportType, List<String> source, List<String> target) {}

    enum Side {
        SOURCE,
        TARGET
    }

    private final Transactions transactions;
    private final Pages pages;

    ViolationController(Transactions transactions, Pages pages) {
        this.transactions = transactions;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<ViolationDetails.Item> violations(
            ViolationDetails details,
            @Argument @Nullable String policyName,
            @Argument @Nullable List<Violation.Kind> kind,
            @Argument @Nullable List<Severity> severity,
            @Argument @Nullable List<ScannerType> reportType,
            @Arguments PageRequest page) {
        return pages.list(
                page,
                details.items().stream()
                        .filter(item -> policyName == null || item.policyName().equals(policyName))
                        .filter(item -> kind == null || kind.contains(item.kind()))
                        .filter(item -> severity == null
                                || (item.finding() != null
                                        && severity.contains(item.finding().severity())))
                        .filter(item -> reportType == null
                                || (item.finding() != null
                                        && reportType.contains(item.finding().reportType())))
                        .toList());
    }

    @SchemaMapping
    CompletableFuture<PageConnection<StoredReport>> comparedReports(
            ViolationDetails details,
            @Argument Side side,
            @Arguments PageRequest page,
            @ContextValue Caller caller,
            DataFetchingEnvironment field) {
        return reports(field, caller, side == Side.SOURCE ? details.sourceReports() : details.targetReports())
                .thenApply(reports -> pages.list(page, reports));
    }

    @SchemaMapping
    CompletableFuture<List<ComparisonPipeline>> comparisonPipelines(
            ViolationDetails details, @ContextValue Caller caller, DataFetchingEnvironment field) {
        return reports(field, caller, details.sourceReports())
                .thenCombine(
                        reports(field, caller, details.targetReports()),
                        (source, target) -> Stream.concat(source.stream(), target.stream())
                                .map(ViolationController::ruleType)
                                .distinct()
                                .sorted()
                                .map(type ->
                                        new ComparisonPipeline(type, pipelines(source, type), pipelines(target, type)))
                                .toList());
    }

    private CompletableFuture<List<StoredReport>> reports(
            DataFetchingEnvironment field, Caller caller, List<UUID> keys) {
        return Batches.<List<UUID>, List<StoredReport>>load(field, keys, lists -> {
            List<StoredReport> all = transactions.read(
                    caller,
                    tx -> ScanReports.all(
                            tx,
                            SqlArrays.among(
                                    SCAN_REPORTS.ID,
                                    lists.stream().flatMap(List::stream).toList())));
            return lists.stream()
                    .collect(toMap(
                            list -> list,
                            list -> all.stream()
                                    .filter(report -> list.contains(report.key()))
                                    .toList()));
        });
    }

    private static List<String> pipelines(List<StoredReport> reports, RuleType type) {
        return reports.stream()
                .filter(report -> ruleType(report) == type)
                .map(StoredReport::pipeline)
                .filter(Objects::nonNull)
                .distinct()
                .sorted()
                .toList();
    }

    private static RuleType ruleType(StoredReport report) {
        return report.scanner() == null ? RuleType.LICENSE_SCANNING : RuleType.SCAN_FINDING;
    }
}
