package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Finding;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Violation;
import dev.countersign.platform.graphql.Pages;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A decision's violations, sorted into the lists that GitLab's API has.
 *
 * @param violationsCount the distinct items that violate some policy
 * @param truncated whether any of the plain lists was cut short
 * @param items every violation of every policy, uncut
 */
record ViolationDetails(
        int violationsCount,
        List<PolicyInfo> policies,
        List<ScanFinding> newScanFinding,
        List<ScanFinding> previousScanFinding,
        List<License> licenseScanning,
        List<AnyMergeRequest> anyMergeRequest,
        List<PolicyError> errors,
        boolean truncated,
        List<Item> items,
        List<UUID> sourceReports,
        List<UUID> targetReports) {

    enum ViolationStatus {
        FAILED,
        RUNNING,
        WARNING
    }

    record PolicyInfo(String name, RuleType reportType, ViolationStatus status) {}

    record ScanFinding(
            String fingerprint,
            @Nullable String name,
            Severity severity,
            ScannerType reportType,
            @Nullable String path,
            @Nullable Integer line,
            List<String> identifiers) {
        static ScanFinding of(Finding finding) {
            return new ScanFinding(
                    finding.id(),
                    finding.name(),
                    finding.severity(),
                    finding.scanner(),
                    finding.path(),
                    finding.line(),
                    finding.identifiers());
        }
    }

    record License(String license, List<String> dependencies) {}

    /** As in GitLab, {@code commits} is true for every merge request, or else the list of unsigned commits. */
    record AnyMergeRequest(String name, Object commits) {}

    record PolicyError(
            String policyName,
            EvaluationError.Code error,
            @Nullable RuleType reportType,
            String message) {}

    record Item(
            String policyId,
            String policyName,
            List<Integer> rules,
            Violation.Kind kind,
            String key,
            @Nullable ScanFinding finding,
            @Nullable String component,
            @Nullable String license) {}

    static ViolationDetails of(StoredDecision decision, Pages pages) {
        List<PolicyOutcome> outcomes = decision.tree().policies();
        Set<List<Object>> seen = new HashSet<>();
        List<Violation> distinct = outcomes.stream()
                .flatMap(outcome -> outcome.violations().stream())
                .filter(violation -> seen.add(List.of(violation.kind(), violation.id())))
                .toList();
        List<PolicyInfo> policies =
                outcomes.stream().flatMap(ViolationDetails::infos).toList();
        List<ScanFinding> added = findings(distinct, Violation.Kind.NEW_FINDING);
        List<ScanFinding> existing = findings(distinct, Violation.Kind.EXISTING_FINDING);
        List<License> licenses = licenses(distinct);
        List<AnyMergeRequest> commits =
                outcomes.stream().flatMap(ViolationDetails::commits).toList();
        List<PolicyError> errors =
                outcomes.stream().flatMap(ViolationDetails::errors).toList();
        return new ViolationDetails(
                distinct.size(),
                pages.head(policies),
                pages.head(added),
                pages.head(existing),
                pages.head(licenses),
                pages.head(commits),
                pages.head(errors),
                Stream.of(policies, added, existing, licenses, commits, errors).anyMatch(pages::overflows),
                outcomes.stream().flatMap(ViolationDetails::items).toList(),
                decision.sourceReports(),
                decision.targetReports());
    }

    static Stream<PolicyError> errors(PolicyOutcome outcome) {
        return outcome.errors().stream()
                .map(error -> new PolicyError(outcome.name(), error.code(), error.ruleType(), error.message()));
    }

    private static Stream<PolicyInfo> infos(PolicyOutcome outcome) {
        Map<RuleType, ViolationStatus> statuses = new EnumMap<>(RuleType.class);
        for (EvaluationError error : outcome.errors()) {
            if (error.ruleType() != null) {
                boolean failsOpen =
                        outcome.requirements().stream().allMatch(requirement -> requirement.required() == 0);
                ViolationStatus unjudged =
                        failsOpen || outcome.warnOnly() ? ViolationStatus.WARNING : ViolationStatus.FAILED;
                statuses.put(
                        error.ruleType(),
                        error.code() == EvaluationError.Code.SCANS_PENDING ? ViolationStatus.RUNNING : unjudged);
            }
        }
        for (Violation violation : outcome.violations()) {
            statuses.put(
                    violation.kind().ruleType(), outcome.warnOnly() ? ViolationStatus.WARNING : ViolationStatus.FAILED);
        }
        return statuses.entrySet().stream()
                .map(entry -> new PolicyInfo(outcome.name(), entry.getKey(), entry.getValue()));
    }

    /** Worst first, so that a list that is cut short keeps what matters most. */
    private static List<ScanFinding> findings(List<Violation> violations, Violation.Kind kind) {
        return violations.stream()
                .filter(violation -> violation.kind() == kind)
                .map(violation -> ScanFinding.of(requireNonNull(violation.finding())))
                .sorted(Comparator.comparing(ScanFinding::severity))
                .toList();
    }

    private static List<License> licenses(List<Violation> violations) {
        Map<String, List<String>> components = new TreeMap<>();
        for (Violation violation : violations) {
            if (violation.license() != null && violation.component() != null) {
                components
                        .computeIfAbsent(violation.license(), license -> new ArrayList<>())
                        .add(violation.component());
            }
        }
        return components.entrySet().stream()
                .map(entry -> new License(entry.getKey(), entry.getValue()))
                .toList();
    }

    private static Stream<AnyMergeRequest> commits(PolicyOutcome outcome) {
        if (outcome.violations().stream().anyMatch(violation -> violation.kind() == Violation.Kind.ANY_COMMIT)) {
            return Stream.of(new AnyMergeRequest(outcome.name(), true));
        }
        List<String> unsigned = outcome.violations().stream()
                .filter(violation -> violation.kind() == Violation.Kind.UNSIGNED_COMMIT)
                .map(Violation::id)
                .toList();
        return unsigned.isEmpty() ? Stream.empty() : Stream.of(new AnyMergeRequest(outcome.name(), unsigned));
    }

    private static Stream<Item> items(PolicyOutcome outcome) {
        return outcome.violations().stream()
                .map(violation -> new Item(
                        outcome.id(),
                        outcome.name(),
                        violation.rules(),
                        violation.kind(),
                        violation.id(),
                        violation.finding() == null ? null : ScanFinding.of(violation.finding()),
                        violation.component(),
                        violation.license()));
    }
}
