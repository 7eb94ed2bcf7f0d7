package dev.countersign.compat;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.decisions.Simulations;
import dev.countersign.engine.Decision;
import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.annotation.JsonNaming;

/** One node of a decision, as policy-bot's simulation gives it. */
@JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
record SimulationResult(
        String name,
        String description,
        String statusDescription,
        String status,
        String error,
        List<SimulationResult> children) {

    /** What policy-bot answers when it finds no file. */
    private static final SimulationResult NO_POLICY = new SimulationResult("", "", "", "", "", List.of());

    /**
     * The root has the two sides of the repository's file, or of the only other policy-bot file, and then each further
     * policy. Its status is the worst of all, so that no script takes a blocked change for approved.
     */
    static SimulationResult of(Decision decision) {
        List<PolicyOutcome> policies = decision.policies();
        if (policies.isEmpty()) {
            return NO_POLICY;
        }
        Optional<PolicyOutcome> main = policies.stream()
                .filter(policy -> policy.tree() != null && (Simulations.isOwn(policy) || policies.size() == 1))
                .findFirst();
        List<SimulationResult> others = policies.stream()
                .filter(policy -> !main.equals(Optional.of(policy)))
                .map(policy -> of(policy.name(), policy))
                .toList();
        SimulationResult own = main.map(policy -> of("policy", policy)).orElse(NO_POLICY);
        SimulationResult worst = policies.stream()
                .filter(policy -> policy.status() == decision.status())
                .min(Comparator.comparing(policy -> !main.equals(Optional.of(policy))))
                .map(policy -> of("policy", policy))
                .orElseThrow();
        return new SimulationResult(
                "policy",
                "",
                worst.statusDescription,
                worst.status,
                worst.error,
                Stream.concat(own.children.stream(), others.stream()).toList());
    }

    /** A file none of whose rules applies is skipped to policy-bot, though it blocks. */
    private static SimulationResult of(String name, PolicyOutcome policy) {
        DecisionNode tree = policy.tree();
        return of(
                name,
                "",
                tree != null && tree.status() == Status.SKIPPED ? Status.SKIPPED : policy.status(),
                policy.summary(),
                tree == null ? List.of() : tree.children());
    }

    /** policy-bot has no status for a failure. It leaves the first one, and sets the error. */
    private static SimulationResult of(
            String name, String description, Status status, String summary, List<DecisionNode> children) {
        return new SimulationResult(
                name,
                description,
                summary,
                switch (status) {
                    case ERROR, SKIPPED -> "skipped";
                    case REJECTED -> "disapproved";
                    case PENDING -> "pending";
                    case APPROVED -> "approved";
                },
                status == Status.ERROR ? summary : "",
                children.stream()
                        .map(node -> of(
                                node.name(),
                                requireNonNullElse(node.description(), ""),
                                node.status(),
                                node.summary(),
                                node.children()))
                        .toList());
    }
}
