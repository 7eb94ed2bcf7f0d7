package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Violation;
import dev.countersign.engine.Wording;
import dev.countersign.engine.licenses.LicenseExpression;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The sentence that tells a developer where a policy stands, and what to do next. */
final class Summaries {
    private static final String FRESH_LOGIN =
            " An approver must log in again at the identity provider and then call mergeRequestApprove: a review on the Git host or an access token does not count.";

    private Summaries() {}

    static String of(
            Assessment assessment,
            List<Requirement> requirements,
            Optional<Change.Bypass> waiver,
            Approvals approvals) {
        List<Requirement> owed = new ArrayList<>(requirements);
        owed.removeIf(requirement -> requirement.left() == 0);
        if (!owed.isEmpty()) {
            String wait = assessment.waitsForScans() ? "; the head commit's scans must also finish" : "";
            String dismiss = assessment.enforcement().warnOnly() ? ", or dismiss the warning with a reason" : "";
            String login = approvals.needsFreshLogin() ? FRESH_LOGIN : "";
            return approvals
                    .doubt()
                    .orElseGet(() -> cause(assessment) + ": " + remedy(owed) + dismiss + wait + "." + login
                            + scanFaults(assessment));
        }
        if (assessment.waitsForScans()) {
            return assessment.errors().stream()
                    .filter(error -> error.code() == EvaluationError.Code.SCANS_PENDING)
                    .findFirst()
                    .orElseThrow()
                    .message();
        }
        if (!assessment.isTriggered()) {
            return assessment.errors().isEmpty()
                    ? "No rule is violated."
                    : "A scan is missing or failed, but the policy fails open.";
        }
        return cause(assessment) + ": " + release(assessment, requirements, waiver) + ".";
    }

    /** Mending the scan is usually better than approving without it, so the summary says how. */
    private static String scanFaults(Assessment assessment) {
        return assessment.errors().stream()
                .filter(error -> error.ruleType() != null && error.code() != EvaluationError.Code.SCANS_PENDING)
                .map(error -> " " + error.message())
                .distinct()
                .collect(Collectors.joining());
    }

    private static String cause(Assessment assessment) {
        Map<Violation.Kind, Long> counts = new EnumMap<>(Violation.Kind.class);
        assessment.violations().forEach(violation -> counts.merge(violation.kind(), 1L, Long::sum));
        if (counts.isEmpty()) {
            boolean unread =
                    assessment.errors().stream().anyMatch(error -> error.code() == EvaluationError.Code.FACTS_UNKNOWN);
            return unread ? "Facts that a rule needs could not be read" : "A scan is missing or failed";
        }
        List<String> found = new ArrayList<>();
        counts.forEach((kind, count) -> describe(kind, count).ifPresent(found::add));
        return found.isEmpty()
                ? "The policy covers every merge request into this branch"
                : "Found " + Wording.all(found)
                        + (counts.containsKey(Violation.Kind.LICENSE) ? unreadableLicenses(assessment) : "");
    }

    /** These violate a deny list without being on it, which needs saying. */
    private static String unreadableLicenses(Assessment assessment) {
        List<String> unreadable = assessment.violations().stream()
                .flatMap(violation -> Stream.ofNullable(violation.license()))
                .distinct()
                .filter(license -> LicenseExpression.parse(license) instanceof LicenseExpression.Unreadable)
                .map(Wording::quote)
                .toList();
        return unreadable.isEmpty() ? "" : " (not readable as SPDX: " + Wording.all(unreadable) + ")";
    }

    private static Optional<String> describe(Violation.Kind kind, long count) {
        return switch (kind) {
            case NEW_FINDING -> Optional.of(Wording.count(count, "new finding"));
            case EXISTING_FINDING -> Optional.of(Wording.count(count, "finding") + " on the default branch");
            case LICENSE -> Optional.of(Wording.count(count, "disallowed licence"));
            case UNSIGNED_COMMIT -> Optional.of(Wording.count(count, "unsigned commit"));
            case ANY_COMMIT -> Optional.empty();
        };
    }

    private static String remedy(List<Requirement> owed) {
        if (owed.stream().anyMatch(Requirement::invalid)) {
            return "too few people can approve, so ask the policy's owner to add approvers";
        }
        return "get " + owed.stream().map(Summaries::approvalsOwed).collect(Collectors.joining(", and "));
    }

    private static String approvalsOwed(Requirement requirement) {
        List<String> candidates = requirement.eligible().stream()
                .filter(user -> !requirement.approvedBy().contains(user))
                .toList();
        return Wording.count(requirement.left(), requirement.approvedBy().isEmpty() ? "approval" : "more approval")
                + " from "
                + (candidates.size() == requirement.left() ? Wording.all(candidates) : Wording.anyOf(candidates));
    }

    private static String release(
            Assessment assessment, List<Requirement> requirements, Optional<Change.Bypass> waiver) {
        boolean anyRequired = false;
        boolean allMet = true;
        Set<String> approvers = new TreeSet<>();
        for (Requirement requirement : requirements) {
            anyRequired |= requirement.required() > 0;
            allMet &= requirement.approvedBy().size() >= requirement.required();
            approvers.addAll(requirement.markedApprovers());
        }
        if (!anyRequired) {
            return "no approval is required";
        }
        if (allMet) {
            return "approved by " + Wording.all(approvers);
        }
        String verb = assessment.enforcement().warnOnly() ? "dismissed" : "bypassed";
        return waiver.map(bypass -> verb + " by " + Wording.actor(bypass.user(), bypass.tokenIssuedBy())
                        + " with the reason " + Wording.quote(bypass.reason()))
                .orElse("too few people can approve, but the policy fails open");
    }
}
