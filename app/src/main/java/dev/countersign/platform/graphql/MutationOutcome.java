package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.RefusalException;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What every payload says besides its own fields. It travels as the payload's local context.
 *
 * @param problems empty when the mutation took effect
 */
public record MutationOutcome(@Nullable String clientMutationId, List<RefusalException.Problem> problems) {
    /** For a field of a payload. */
    public static MutationOutcome of(DataFetchingEnvironment environment) {
        return requireNonNull(environment.getLocalContext());
    }
}
