package dev.countersign.platform.graphql;

import graphql.ExecutionInput;
import graphql.ExecutionResult;
import graphql.GraphQLError;
import graphql.GraphqlErrorBuilder;
import graphql.InvalidSyntaxError;
import graphql.SerializationError;
import graphql.TypeMismatchError;
import graphql.UnresolvedTypeError;
import graphql.execution.NonNullableFieldWasNullError;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationExecutionParameters;
import graphql.validation.ValidationError;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.stereotype.Component;

/**
 * Takes out of errors what a client's log must not hold: the values that it sent, which may be tokens, and all but the
 * id of a fault of ours.
 */
@Component
class ErrorRedaction extends SimplePerformantInstrumentation {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorRedaction.class);
    private static final Pattern ARGUMENT_VALUE =
            Pattern.compile(" with value '.*'(?= (must|is not a valid|is missing|contains a field) )", Pattern.DOTALL);
    private static final Pattern STRING_TOKEN = Pattern.compile("\".*(?=' at line \\d+ column \\d+$)", Pattern.DOTALL);

    /** graphql-java would translate its messages, and the patterns know only the English ones. */
    @Override
    public ExecutionInput instrumentExecutionInput(
            ExecutionInput input, InstrumentationExecutionParameters parameters, @Nullable InstrumentationState state) {
        return input.transform(builder -> builder.locale(Locale.ROOT));
    }

    @Override
    public CompletableFuture<ExecutionResult> instrumentExecutionResult(
            ExecutionResult result,
            InstrumentationExecutionParameters parameters,
            @Nullable InstrumentationState state) {
        String incident = String.valueOf(parameters.getExecutionInput().getExecutionId());
        List<GraphQLError> errors = result.getErrors().stream()
                .map(error -> redact(error, incident))
                .toList();
        return CompletableFuture.completedFuture(result.transform(builder -> builder.errors(errors)));
    }

    private static GraphQLError redact(GraphQLError error, String incident) {
        if (error instanceof ValidationError) {
            return reword(error, ARGUMENT_VALUE.matcher(error.getMessage()).replaceFirst(""))
                    .build();
        }
        if (error instanceof InvalidSyntaxError) {
            return reword(error, STRING_TOKEN.matcher(error.getMessage()).replaceFirst("\"...\""))
                    .build();
        }
        // Spring logs what a fetcher throws, under the same id. These arise after the fetch, and it never sees them.
        boolean misfit = error instanceof SerializationError
                || error instanceof NonNullableFieldWasNullError
                || error instanceof TypeMismatchError
                || error instanceof UnresolvedTypeError;
        if (misfit) {
            LOG.error("Internal error {}: {}", incident, error.getMessage());
        }
        return misfit || ErrorType.INTERNAL_ERROR.equals(error.getErrorType())
                ? reword(error, "Internal error " + incident)
                        .errorType(ErrorType.INTERNAL_ERROR)
                        .build()
                : error;
    }

    private static GraphqlErrorBuilder<?> reword(GraphQLError error, String message) {
        return GraphqlErrorBuilder.newError()
                .message("%s", message)
                .locations(error.getLocations())
                .path(error.getPath())
                .errorType(error.getErrorType());
    }
}
