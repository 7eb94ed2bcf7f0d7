package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.Actor;
import graphql.ExecutionResult;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.ExecutionGraphQlService;
import org.springframework.graphql.support.DefaultExecutionGraphQlRequest;
import org.springframework.stereotype.Component;

/** The GraphQL API for callers in this process. Every permission, limit and audit record is as over HTTP. */
@Component
public final class InProcessApi {
    private final ExecutionGraphQlService service;

    InProcessApi(ExecutionGraphQlService service) {
        this.service = service;
    }

    /** Waits for the answer, so hold no transaction. */
    public ExecutionResult execute(
            Actor caller, String remoteAddress, String document, @Nullable String operation, Map<String, ?> variables) {
        var request = new DefaultExecutionGraphQlRequest(
                document,
                operation,
                new HashMap<>(variables),
                null,
                UUID.randomUUID().toString(),
                Locale.ROOT);
        request.configureExecutionInput(
                (input, builder) -> builder.graphQLContext(Map.of("caller", caller, "remoteAddress", remoteAddress))
                        .build());
        return requireNonNull(service.execute(request).block()).getExecutionResult();
    }
}
