package dev.countersign.cli;

import dev.countersign.engine.Decision;
import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import dev.countersign.engine.Violation;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A case's {@code expect}. Only what is present is compared, and policies that share a name are taken together. In a policy-bot file the names are those of its rules. */
record Expectation(
        Optional<Status> status,
        Map<String, Optional<Status>> rules,
        Map<String, List<String>> violations,
        Map<String, List<String>> errors,
        Map<String, List<String>> approvers) {

    /** Codes that the case format does not have. One is compared only in a case that names it. */
    private static final Set<String> FINER_CODES = Set.of(EvaluationError.Code.TARGET_PIPELINE_MISSING.name());

    static Expectation read(YamlValue value) {
        Expectation expectation = Facts.read(
                value,
                facts -> new Expectation(
                        facts.get("status").choice(Status.class),
                        facts.map("rules", status -> status.choice(Status.class)),
                        facts.map("violations", ids -> ids.list(YamlValue::literal)),
                        facts.map("errors", codes -> codes.list(YamlValue::literal)),
                        facts.map("approvers", users -> users.list(YamlValue::literal))));
        if (value.isMapping()
                && expectation.status().isEmpty()
                && expectation.names().isEmpty()) {
            value.error("expects nothing, so the case could never fail. Give it a \"status\".");
        }
        return expectation;
    }

    /** None when the decision is as expected. */
    List<String> differences(Decision decision) {
        List<String> differences = new ArrayList<>();
        status.ifPresent(expected ->
                compare("status", Wording.spelling(expected), Wording.spelling(decision.status()), differences));
        boolean hasRules = decision.policies().stream().anyMatch(policy -> policy.tree() != null);
        List<PolicyOutcome> outcomes = decision.policies().stream()
                .flatMap(policy -> policy.tree() == null
                        ? Stream.of(policy)
                        : policy.tree().rules().map(Expectation::asOutcome))
                .toList();
        for (String name : names()) {
            List<PolicyOutcome> named = outcomes.stream()
                    .filter(policy -> policy.name().equals(name))
                    .toList();
            // A file that cannot be read has no policies to name, and its status is what tells.
            if (named.isEmpty() && (hasRules || !status.equals(Optional.of(Status.ERROR)))) {
                differences.add((hasRules ? "no rule in use is named " : "no policy is named ") + Wording.quote(name));
            } else {
                comparePolicy(name, named, differences);
            }
        }
        return differences;
    }

    private static PolicyOutcome asOutcome(DecisionNode rule) {
        return new PolicyOutcome(
                rule.name(),
                rule.name(),
                rule.status(),
                rule.summary(),
                rule.approvals().stream()
                        .map(DecisionNode.Approvals::requirement)
                        .toList(),
                List.of(),
                Stream.ofNullable(rule.error()).toList(),
                /* warnOnly= */ false,
                /* wantsComment= */ false,
                null);
    }

    private void comparePolicy(String name, List<PolicyOutcome> named, List<String> differences) {
        String of = " of " + Wording.quote(name);
        Status worst =
                named.stream().map(PolicyOutcome::status).reduce(Status::worse).orElse(Status.ERROR);
        rules.getOrDefault(name, Optional.empty())
                .ifPresent(expected ->
                        compare("status" + of, Wording.spelling(expected), Wording.spelling(worst), differences));
        compareSets(
                "violations" + of,
                violations.get(name),
                named.stream().flatMap(policy -> policy.violations().stream()).map(Violation::id),
                differences);
        compareSets(
                "errors" + of,
                errors.get(name),
                named.stream()
                        .flatMap(policy -> policy.errors().stream())
                        .map(error -> error.code().name())
                        .filter(code -> !FINER_CODES.contains(code)
                                || errors.getOrDefault(name, List.of()).contains(code)),
                differences);
        compareSets(
                "approvers" + of,
                approvers.get(name),
                named.stream()
                        .flatMap(policy -> policy.requirements().stream())
                        .flatMap(requirement -> requirement.approvedBy().stream()),
                differences);
    }

    private List<String> names() {
        return Stream.of(rules.keySet(), violations.keySet(), errors.keySet(), approvers.keySet())
                .flatMap(Set::stream)
                .distinct()
                .toList();
    }

    private static void compareSets(
            String what, @Nullable List<String> expected, Stream<String> actual, List<String> differences) {
        if (expected != null) {
            compare(
                    what,
                    expected.stream().distinct().sorted().toList(),
                    actual.distinct().sorted().toList(),
                    differences);
        }
    }

    private static <T> void compare(String what, T expected, T actual, List<String> differences) {
        if (!expected.equals(actual)) {
            differences.add(what + ": expected " + expected + ", got " + actual);
        }
    }
}
