package dev.countersign.runs;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Wording;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.ArgumentValue;

/** What a caller says of a stack. What is left out stays as it is. */
record StackInput(
        String projectPath,
        String name,
        @Nullable String description,
        @Nullable String branch,
        @Nullable List<String> labels,
        @Nullable Boolean autoDeploy,
        ArgumentValue<Stack.WorkerPool> workerPool,
        @Nullable List<String> policies) {

    Stack.Settings over(Stack.Settings old, List<RunPolicy> ofProject) {
        Stack.WorkerPool pool = workerPool.isOmitted() ? old.workerPool() : workerPool.value();
        return new Stack.Settings(
                Inputs.description(requireNonNullElse(description, old.description())),
                branch == null ? old.branch() : Inputs.branchName(branch),
                Inputs.names("labels", requireNonNullElse(labels, old.labels())),
                requireNonNullElse(autoDeploy, old.autoDeploy()),
                pool == null
                        ? null
                        : new Stack.WorkerPool(
                                Inputs.name("The worker pool's name", pool.name()),
                                Inputs.names("The worker pool's labels", pool.labels())),
                policies == null
                        ? old.policies()
                        : Inputs.names("policies", policies).stream()
                                .map(each -> attachment(each, old, ofProject))
                                .toList());
    }

    private static Stack.Attachment attachment(String policyName, Stack.Settings old, List<RunPolicy> ofProject) {
        Optional<Stack.Attachment> known = old.policies().stream()
                .filter(each -> each.name().equals(policyName))
                .findFirst();
        List<UUID> keys = ofProject.stream()
                .filter(policy -> policy.listed().name().equals(policyName))
                .map(policy -> policy.link().key())
                .toList();
        if (known.isEmpty() && keys.isEmpty()) {
            List<String> names = ofProject.stream()
                    .map(policy -> Inputs.quote(policy.listed().name()))
                    .toList();
            throw RefusalException.invalid(
                    "No enabled policy for runs named " + Inputs.quote(policyName) + " reaches this project. "
                            + (names.isEmpty()
                                    ? "Link a policy project that has one."
                                    : "These do: " + Wording.all(names) + "."));
        }
        return new Stack.Attachment(
                policyName,
                Stream.concat(known.stream().flatMap(each -> each.keys().stream()), keys.stream())
                        .distinct()
                        .toList());
    }
}
