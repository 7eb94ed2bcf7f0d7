package dev.countersign.sync;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.countersign.decisions.StoredDecision;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Finding;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Status;
import dev.countersign.engine.Violation;
import dev.countersign.scans.FetchedArtifact;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Writes a decision as the one comment that we keep on a merge request. */
final class DecisionComment {
    private static final int MAX_POLICIES = 10;
    private static final int MAX_ITEMS = 10;
    private static final int MAX_PEOPLE = 20;
    private static final int SHORT_SHA = 10;

    /** GitHub refuses a comment of more than 65,536 characters, and the publisher adds some. */
    private static final int LONGEST = 60_000;

    private final StringBuilder out = new StringBuilder();
    private final Map<String, String> logins;

    private DecisionComment(Map<String, String> logins) {
        this.logins = logins;
    }

    /** Whether there is reason to start a comment. One that is there is kept up to date in any case. */
    static boolean isWanted(Decision decision) {
        return decision.policies().stream().anyMatch(policy -> policy.wantsComment() && hasNews(policy));
    }

    static Set<String> usernames(Decision decision) {
        return decision.requirements()
                .flatMap(requirement -> Stream.concat(
                        requirement.eligible().stream(),
                        requirement.discarded().stream().map(Requirement.Discarded::user)))
                .collect(toSet());
    }

    /** People are shown by their login on the host, where {@code logins} has one for their username. */
    static String render(
            StoredDecision decision, String baseSha, Map<String, String> logins, List<FetchedArtifact> unread) {
        DecisionComment comment = new DecisionComment(logins);
        comment.line("### Countersign: " + headline(decision.status()));
        comment.line("");
        comment.line("For commit " + Markdown.code(shortSha(decision.headSha())) + " into "
                + Markdown.code(decision.targetBranch()) + ".");
        boolean somethingNew = decision.tree().policies().stream()
                .flatMap(policy -> policy.violations().stream())
                .anyMatch(violation ->
                        violation.kind() == Violation.Kind.NEW_FINDING || violation.kind() == Violation.Kind.LICENSE);
        if (somethingNew && decision.targetReports().isEmpty()) {
            comment.line("Everything counts as new, because no maintainer has uploaded a report for the merge base "
                    + Markdown.code(shortSha(baseSha)) + " or a commit shortly before it.");
        }
        if (!unread.isEmpty()) {
            comment.line("");
            comment.items(unread.stream()
                    .map(artifact -> "The artifact " + Markdown.code(artifact.name()) + " of pipeline "
                            + Markdown.code(artifact.pipeline())
                            + " counts as a failed scan, until its job is run again in that pipeline or there is a new commit. "
                            + Markdown.text(requireNonNullElse(artifact.error(), ""))));
        }
        List<PolicyOutcome> policies = decision.tree().policies().stream()
                .filter(DecisionComment::hasNews)
                .sorted(Comparator.comparing(PolicyOutcome::status))
                .toList();
        policies.stream().limit(MAX_POLICIES).forEach(comment::policy);
        if (policies.size() > MAX_POLICIES) {
            comment.line("");
            comment.line("And " + (policies.size() - MAX_POLICIES) + " more policies, which the page lists.");
        }
        return comment.text();
    }

    private static boolean hasNews(PolicyOutcome policy) {
        return !policy.violations().isEmpty()
                || !policy.errors().isEmpty()
                || (!policy.status().passes()
                        && (policy.tree() != null || !policy.requirements().isEmpty()));
    }

    private static String headline(Status status) {
        return switch (status) {
            case APPROVED -> "every policy is satisfied";
            case SKIPPED -> "no policy applies";
            case PENDING, REJECTED -> "this cannot be merged yet";
            case ERROR -> "this cannot be decided, so it cannot be merged";
        };
    }

    private void policy(PolicyOutcome policy) {
        line("");
        line("**" + (policy.status().passes() ? "Satisfied" : "Blocking") + ":** " + Markdown.code(policy.name()) + ". "
                + Markdown.text(policy.summary()));
        line("");
        items(policy.violations().stream()
                .filter(violation -> violation.kind() != Violation.Kind.ANY_COMMIT)
                .sorted(Comparator.comparing(violation -> violation.finding() == null
                        ? Severity.UNKNOWN
                        : violation.finding().severity()))
                .map(DecisionComment::violation));
        items(policy.errors().stream()
                .filter(error -> !policy.summary().contains(error.message()))
                .map(error -> "Problem: " + Markdown.text(error.message())));
        items(policy.requirements().stream()
                .filter(requirement -> requirement.required() > 0)
                .map(this::approvals));
        items(policy.requirements().stream()
                .filter(requirement -> requirement.left() > 0)
                .flatMap(requirement -> requirement.discarded().stream())
                .distinct()
                .map(approval ->
                        "Not counted: " + person(approval.user()) + " " + Markdown.text(approval.reason()) + "."));
    }

    private static String violation(Violation violation) {
        return switch (violation.kind()) {
            case NEW_FINDING -> "New " + finding(requireNonNull(violation.finding()));
            case EXISTING_FINDING -> "Existing " + finding(requireNonNull(violation.finding()));
            case LICENSE ->
                "Licence " + Markdown.code(requireNonNull(violation.license())) + " of "
                        + Markdown.code(requireNonNull(violation.component()));
            case UNSIGNED_COMMIT, ANY_COMMIT -> "Unsigned commit " + Markdown.code(shortSha(violation.id()));
        };
    }

    private static String finding(Finding finding) {
        String place = finding.path() == null
                ? ""
                : " in " + Markdown.code(finding.path() + (finding.line() == null ? "" : ":" + finding.line()));
        return finding.severity().name().toLowerCase(Locale.ROOT) + " finding "
                + Markdown.code(requireNonNullElse(finding.name(), finding.id())) + place
                + " (" + finding.scanner().name().toLowerCase(Locale.ROOT).replace('_', ' ') + ")";
    }

    private String approvals(Requirement requirement) {
        List<String> others = requirement.eligible().stream()
                .filter(user -> !requirement.approvedBy().contains(user))
                .toList();
        return "Approvals: " + requirement.approvedBy().size() + " of " + requirement.required()
                + (requirement.approvedBy().isEmpty() ? "" : ", from " + people(requirement.approvedBy())) + "."
                + (requirement.left() == 0
                        ? ""
                        : " Can approve: " + (others.isEmpty() ? "nobody" : people(others)) + ".");
    }

    private String people(List<String> usernames) {
        return usernames.stream().limit(MAX_PEOPLE).map(this::person).collect(joining(", "))
                + (usernames.size() > MAX_PEOPLE ? " and " + (usernames.size() - MAX_PEOPLE) + " more" : "");
    }

    private String person(String username) {
        String login = logins.get(username);
        return login == null ? Markdown.code(username) + " (no account here)" : Markdown.code(login);
    }

    private void items(Stream<String> items) {
        List<String> all = items.toList();
        all.stream().limit(MAX_ITEMS).forEach(item -> line("- " + item));
        if (all.size() > MAX_ITEMS) {
            line("- And " + (all.size() - MAX_ITEMS) + " more, which the page lists.");
        }
    }

    /** Cut between lines, so that no quoting is left open. What blocks comes first. */
    private String text() {
        return out.length() <= LONGEST
                ? out.toString()
                : out.substring(0, out.lastIndexOf("\n", LONGEST) + 1) + "\nThere is more, which the page lists.\n";
    }

    private void line(String line) {
        out.append(line).append('\n');
    }

    private static String shortSha(String sha) {
        return sha.substring(0, Math.min(sha.length(), SHORT_SHA));
    }
}
