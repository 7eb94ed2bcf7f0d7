package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.RefusalException;
import graphql.execution.DataFetcherResult;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.schema.DataFetcher;
import graphql.schema.DataFetchingEnvironment;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Lets a mutation's controller return only what it made, and throw when it refuses. A refusal becomes a payload whose
 * own fields are null and whose {@code errors} say why.
 */
@Component
class MutationPayloads extends SimplePerformantInstrumentation {
    @Override
    public DataFetcher<?> instrumentDataFetcher(
            DataFetcher<?> fetcher,
            InstrumentationFieldFetchParameters parameters,
            @Nullable InstrumentationState state) {
        DataFetchingEnvironment field = parameters.getEnvironment();
        boolean mutation = field.getParentType().equals(field.getGraphQLSchema().getMutationType());
        if (mutation
                && !parameters.isTrivialDataFetcher()
                && !field.getField().getName().startsWith("__")) {
            return environment -> run(fetcher, environment).handle((made, fault) -> payload(environment, made, fault));
        }
        return field.getArguments().isEmpty() ? fetcher : environment -> fetch(fetcher, environment);
    }

    private static @Nullable Object fetch(DataFetcher<?> fetcher, DataFetchingEnvironment environment)
            throws Exception {
        if (holdsNul(environment.getArguments())) {
            throw RefusalException.invalid("Text must not contain the NUL character.");
        }
        return fetcher.get(environment);
    }

    private static boolean holdsNul(@Nullable Object value) {
        if (value instanceof Map<?, ?> fields) {
            return holdsNul(fields.values());
        }
        if (value instanceof Collection<?> items) {
            return items.stream().anyMatch(MutationPayloads::holdsNul);
        }
        return value instanceof String text && text.indexOf('\0') >= 0;
    }

    private static CompletionStage<?> run(DataFetcher<?> fetcher, DataFetchingEnvironment environment) {
        try {
            Object made = fetch(fetcher, environment);
            return made instanceof CompletionStage<?> later ? later : CompletableFuture.completedFuture(made);
        } catch (Exception e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private static DataFetcherResult<Object> payload(
            DataFetchingEnvironment environment, @Nullable Object made, @Nullable Throwable fault) {
        Map<String, Object> input = requireNonNull(environment.getArgument("input"));
        String clientMutationId = (String) input.get("clientMutationId");
        if (fault == null) {
            return result(requireNonNull(made), new MutationOutcome(clientMutationId, List.of()));
        }
        Throwable cause = fault instanceof CompletionException ? fault.getCause() : fault;
        if (cause instanceof RefusalException refusal) {
            return result(new Done(), new MutationOutcome(clientMutationId, refusal.problems()));
        }
        throw new CompletionException(cause);
    }

    private static DataFetcherResult<Object> result(Object data, MutationOutcome outcome) {
        return DataFetcherResult.newResult().data(data).localContext(outcome).build();
    }
}
