package dev.countersign.audit;

import static java.util.Objects.requireNonNull;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.RequiresDirective;
import dev.countersign.access.Resource;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.MutationOutcome;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.schema.DataFetcher;
import graphql.schema.DataFetchingEnvironment;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLTypeUtil;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.stereotype.Component;

/**
 * Holds every GraphQL field to the permission that it declares, as far as can be done without knowing its target, and
 * records refusals. It is the innermost instrumentation, so that it sees a refusal before that becomes a payload.
 */
@Component
@Order(Ordered.HIGHEST_PRECEDENCE)
class FieldGuard extends SimplePerformantInstrumentation {
    /** The arguments that say what a request was aimed at. No other is recorded, since it may be a secret. */
    private static final List<String> TARGETS = List.of(
            "fullPath", "projectPath", "groupPath", "namespacePath", "parentPath", "projectId", "id", "username");

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Refusals refusals;

    FieldGuard(Transactions transactions, Authorizer authorizer, Refusals refusals) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.refusals = refusals;
    }

    @Override
    public DataFetcher<?> instrumentDataFetcher(
            DataFetcher<?> fetcher,
            InstrumentationFieldFetchParameters parameters,
            @Nullable InstrumentationState state) {
        DataFetchingEnvironment field = parameters.getEnvironment();
        Optional<Permission> declared = RequiresDirective.on(field.getFieldDefinition());
        if (declared.isPresent()) {
            return environment -> guarded(fetcher, environment, declared.get());
        }
        boolean ofPayload = field.getExecutionStepInfo().getPath().getLevel() == 2
                && field.getLocalContext() instanceof MutationOutcome;
        return ofPayload ? environment -> readable(environment, fetcher.get(environment)) : fetcher;
    }

    private @Nullable Object guarded(DataFetcher<?> fetcher, DataFetchingEnvironment environment, Permission permission)
            throws Exception {
        try {
            Authorizer.requireUsable(caller(environment), permission);
            Object result = fetcher.get(environment);
            return result instanceof CompletionStage<?> later
                    ? later.whenComplete((value, fault) -> note(environment, permission, fault))
                    : result;
        } catch (RuntimeException e) {
            note(environment, permission, e);
            throw e;
        }
    }

    /** Being allowed to change something in a project is not being allowed to read it. */
    private @Nullable Object readable(DataFetchingEnvironment environment, @Nullable Object value) {
        if (value instanceof Resource resource
                && resource.namespaceKey() != null
                && GraphQLTypeUtil.unwrapAll(environment.getFieldType()) instanceof GraphQLObjectType type) {
            Caller caller = caller(environment);
            Permission permission = RequiresDirective.on(type).orElseThrow();
            boolean allowed = authorizer.can(caller, permission)
                    || transactions.read(caller, tx -> authorizer.can(tx, caller, permission, resource));
            return allowed ? value : null;
        }
        return value;
    }

    /** Only at the root, and of a query only the first: one request can hold thousands of fields. */
    private void note(DataFetchingEnvironment environment, Permission permission, @Nullable Throwable fault) {
        if (fault == null || environment.getExecutionStepInfo().getPath().getLevel() > 1) {
            return;
        }
        String operation = environment.getField().getName();
        Map<?, ?> input = environment.getArguments().get("input") instanceof Map<?, ?> given ? given : null;
        String target = TARGETS.stream()
                .map((input == null ? environment.getArguments() : input)::get)
                .filter(Objects::nonNull)
                .map(Object::toString)
                .findFirst()
                .orElse("");
        Set<String> noted = environment
                .getGraphQlContext()
                .computeIfAbsent(FieldGuard.class, key -> ConcurrentHashMap.<String>newKeySet());
        if (requireNonNull(noted).add(input == null ? "" : operation + " " + target)) {
            refusals.note(
                    caller(environment),
                    operation,
                    permission,
                    target,
                    fault instanceof CompletionException ? requireNonNull(fault.getCause()) : fault);
        }
    }

    private static Caller caller(DataFetchingEnvironment environment) {
        return requireNonNull(environment.getGraphQlContext().get("caller"));
    }
}
