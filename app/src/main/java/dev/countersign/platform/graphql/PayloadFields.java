package dev.countersign.platform.graphql;

import dev.countersign.platform.RefusalException;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** The fields of the {@code MutationPayload} interface, for every type that implements it. */
@Controller
@SchemaMapping(typeName = "MutationPayload")
class PayloadFields {
    @SchemaMapping
    List<String> errors(DataFetchingEnvironment environment) {
        return errorDetails(environment).stream()
                .map(RefusalException.Problem::text)
                .toList();
    }

    @SchemaMapping
    List<RefusalException.Problem> errorDetails(DataFetchingEnvironment environment) {
        return MutationOutcome.of(environment).problems();
    }

    @SchemaMapping
    @Nullable
    String clientMutationId(DataFetchingEnvironment environment) {
        return MutationOutcome.of(environment).clientMutationId();
    }
}
