package dev.countersign.platform.graphql;

import dev.countersign.platform.Limits;
import graphql.ExecutionInput;
import graphql.ExecutionResult;
import graphql.GraphqlErrorBuilder;
import graphql.execution.AbortExecutionException;
import graphql.execution.ExecutionContext;
import graphql.execution.instrumentation.InstrumentationContext;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimpleInstrumentationContext;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationExecuteOperationParameters;
import graphql.execution.instrumentation.parameters.InstrumentationExecutionParameters;
import graphql.validation.QueryComplexityLimits;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.stereotype.Component;

/** Refuses an operation that is too deep or too costly, before any of it has run. */
@Component
class OperationLimits extends SimplePerformantInstrumentation {
    /** With fragments spread. This bounds the work of finding the cost. */
    private static final int MAX_FIELDS = 10_000;

    private final Limits limits;
    private final QueryComplexityLimits shape;

    OperationLimits(Limits limits) {
        this.limits = limits;
        this.shape = QueryComplexityLimits.newLimits()
                .maxDepth(limits.graphqlDepth())
                .maxFieldsCount(MAX_FIELDS)
                .build();
    }

    @Override
    public ExecutionInput instrumentExecutionInput(
            ExecutionInput input, InstrumentationExecutionParameters parameters, @Nullable InstrumentationState state) {
        input.getGraphQLContext().put(QueryComplexityLimits.KEY, shape);
        return input;
    }

    @Override
    public InstrumentationContext<ExecutionResult> beginExecuteOperation(
            InstrumentationExecuteOperationParameters parameters, @Nullable InstrumentationState state) {
        ExecutionContext execution = parameters.getExecutionContext();
        long cost = new OperationCost(execution.getGraphQLSchema(), limits.pageSize())
                .of(execution.getNormalizedQueryTree().get());
        if (cost > limits.graphqlCost()) {
            throw new AbortExecutionException(List.of(GraphqlErrorBuilder.newError()
                    .errorType(ErrorType.BAD_REQUEST)
                    .extensions(Map.of("code", "COST_LIMIT"))
                    .message("The request costs " + cost + ", more than the cost limit of " + limits.graphqlCost()
                            + ". Nested pages multiply: ask for smaller ones with \"first\", or split the request.")
                    .build()));
        }
        return SimpleInstrumentationContext.noOp();
    }
}
