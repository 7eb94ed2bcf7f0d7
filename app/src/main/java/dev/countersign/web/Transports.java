package dev.countersign.web;

import dev.countersign.platform.live.Watch;
import graphql.ExecutionResult;
import graphql.GraphqlErrorBuilder;
import graphql.execution.AbortExecutionException;
import graphql.execution.ExecutionContext;
import graphql.execution.instrumentation.InstrumentationContext;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimpleInstrumentationContext;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationExecuteOperationParameters;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.stereotype.Component;

/** Keeps subscriptions to WebSocket, and all else to HTTP, where it waits for its organization's turn. */
@Component
class Transports extends SimplePerformantInstrumentation {
    @Override
    public InstrumentationContext<ExecutionResult> beginExecuteOperation(
            InstrumentationExecuteOperationParameters parameters, @Nullable InstrumentationState state) {
        ExecutionContext execution = parameters.getExecutionContext();
        boolean overSocket = execution.getGraphQLContext().hasKey(Watch.KEY);
        if (execution.isSubscriptionOperation() != overSocket) {
            throw new AbortExecutionException(List.of(GraphqlErrorBuilder.newError()
                    .errorType(ErrorType.BAD_REQUEST)
                    .message(
                            overSocket
                                    ? "Only subscriptions go over WebSocket. Send this with POST."
                                    : "A subscription takes a WebSocket to the same address, with the protocol graphql-ws.")
                    .build()));
        }
        return SimpleInstrumentationContext.noOp();
    }
}
