package dev.countersign.platform.graphql;

import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.schema.DataFetcher;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Puts off the fields of a page until the same page of every other parent is known. */
@Component
class PageBatches extends SimplePerformantInstrumentation {
    @Override
    public DataFetcher<?> instrumentDataFetcher(
            DataFetcher<?> fetcher,
            InstrumentationFieldFetchParameters parameters,
            @Nullable InstrumentationState state) {
        if (!(parameters.getEnvironment().getSource() instanceof PageConnection<?> page)
                || parameters.getField().getName().startsWith("__")) {
            return fetcher;
        }
        return field -> {
            CompletableFuture<Void> read = page.readFor(field);
            return read == null
                    ? fetcher.get(field)
                    : read.thenApply(done -> {
                        try {
                            return fetcher.get(field);
                        } catch (Exception e) {
                            throw new CompletionException(e);
                        }
                    });
        };
    }
}
