package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.Limits;
import dev.countersign.platform.limits.Deadline;
import graphql.ExecutionResult;
import graphql.GraphQLContext;
import graphql.GraphQLError;
import graphql.GraphqlErrorBuilder;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationCreateStateParameters;
import graphql.execution.instrumentation.parameters.InstrumentationExecutionParameters;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.language.OperationDefinition.Operation;
import graphql.schema.DataFetcher;
import graphql.schema.DataFetchingEnvironment;
import graphql.schema.GraphQLTypeUtil;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.graphql.execution.DataFetcherExceptionResolver;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/**
 * Stops a request that runs out of time, or whose answer outgrows the cost limit.
 *
 * <p>A mutation that has started is never cut short, and neither are its payload's own fields, so the caller always
 * learns whether it took effect. What is nested in the payload has the time limit to itself.
 */
@Component
class ExecutionLimits extends SimplePerformantInstrumentation implements DataFetcherExceptionResolver {
    private static final String CODE = "code";
    private static final String TIME_LIMIT = "TIME_LIMIT";
    private static final String SIZE_LIMIT = "SIZE_LIMIT";

    private record Budget(Deadline deadline, AtomicLong fields) implements InstrumentationState {}

    private static final class TooManyFieldsException extends RuntimeException {
        TooManyFieldsException() {
            super("The answer is too large", null, false, false);
        }
    }

    private final Limits limits;

    ExecutionLimits(Limits limits) {
        this.limits = limits;
    }

    @Override
    public InstrumentationState createState(InstrumentationCreateStateParameters parameters) {
        return new Budget(new Deadline(limits.graphqlTime()), new AtomicLong());
    }

    @Override
    public DataFetcher<?> instrumentDataFetcher(
            DataFetcher<?> fetcher,
            InstrumentationFieldFetchParameters parameters,
            @Nullable InstrumentationState state) {
        Budget budget = (Budget) requireNonNull(state);
        Operation operation =
                parameters.getExecutionContext().getOperationDefinition().getOperation();
        int level = parameters.getExecutionStepInfo().getPath().getLevel();
        if (operation == Operation.MUTATION && level == 2) {
            return fetcher;
        }
        if (operation == Operation.MUTATION && level == 1) {
            // __typename cannot be null, so an error on it would wipe out every payload.
            return parameters.getField().getName().startsWith("__") ? fetcher : field -> mutate(fetcher, field, budget);
        }
        boolean inMemory = parameters.isTrivialDataFetcher()
                && GraphQLTypeUtil.isLeaf(parameters.getField().getType());
        return field -> {
            Deadline deadline =
                    requireNonNull(field.getGraphQlContext().computeIfAbsent(Deadline.KEY, key -> budget.deadline()));
            budget.fields().incrementAndGet();
            // Failing each of these too would cost more than answering them.
            if (!inMemory) {
                check(deadline, budget);
            }
            return Deadline.during(deadline, () -> fetcher.get(field));
        };
    }

    private @Nullable Object mutate(DataFetcher<?> fetcher, DataFetchingEnvironment field, Budget budget)
            throws Exception {
        GraphQLContext context = field.getGraphQlContext();
        context.put(Deadline.KEY, budget.deadline());
        check(budget.deadline(), budget);
        context.delete(Deadline.KEY);
        Object payload = Deadline.during(null, () -> fetcher.get(field));
        context.put(Deadline.KEY, new Deadline(limits.graphqlTime()));
        return payload;
    }

    private void check(Deadline deadline, Budget budget) {
        deadline.check();
        if (budget.fields().get() > limits.graphqlCost()) {
            throw new TooManyFieldsException();
        }
    }

    @Override
    public Mono<List<GraphQLError>> resolveException(Throwable fault, DataFetchingEnvironment field) {
        if (fault instanceof TooManyFieldsException) {
            return error(
                    field, SIZE_LIMIT, "The answer has more fields than the cost limit of " + limits.graphqlCost());
        }
        Deadline deadline = field.getGraphQlContext().get(Deadline.KEY);
        if (deadline != null && deadline.explains(fault)) {
            String limit = DurationStyle.SIMPLE.print(
                    limits.graphqlTime(),
                    limits.graphqlTime().toMillisPart() == 0 ? ChronoUnit.SECONDS : ChronoUnit.MILLIS);
            return error(field, TIME_LIMIT, "The request took longer than the time limit of " + limit);
        }
        return Mono.empty();
    }

    private static Mono<List<GraphQLError>> error(DataFetchingEnvironment field, String code, String reason) {
        GraphqlErrorBuilder<?> error = GraphqlErrorBuilder.newError()
                .errorType(ErrorType.BAD_REQUEST)
                .extensions(Map.of(CODE, code))
                .path(field.getExecutionStepInfo().getPath());
        String outcome;
        if (field.getOperationDefinition().getOperation() != Operation.MUTATION) {
            outcome = "Ask for less at a time.";
        } else if (field.getExecutionStepInfo().getPath().getLevel() == 1) {
            outcome = "This mutation was not started.";
        } else {
            outcome = "The mutation itself ran, but this part of its payload was not read.";
        }
        return Mono.just(List.of(error.message(reason + ". " + outcome).build()));
    }

    /** Every field that was still to come has failed alike. One error for each top-level field says as much. */
    @Override
    public CompletableFuture<ExecutionResult> instrumentExecutionResult(
            ExecutionResult result,
            InstrumentationExecutionParameters parameters,
            @Nullable InstrumentationState state) {
        Set<Object> stopped = new HashSet<>();
        List<GraphQLError> errors = new ArrayList<>();
        for (GraphQLError error : result.getErrors()) {
            Object code =
                    error.getExtensions() == null ? null : error.getExtensions().get(CODE);
            boolean ours = TIME_LIMIT.equals(code) || SIZE_LIMIT.equals(code);
            if (!ours || stopped.add(requireNonNull(error.getPath()).get(0))) {
                errors.add(error);
            }
        }
        return CompletableFuture.completedFuture(result.transform(builder -> builder.errors(errors)));
    }
}
