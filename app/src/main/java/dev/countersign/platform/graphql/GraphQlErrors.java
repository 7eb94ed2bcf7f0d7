package dev.countersign.platform.graphql;

import dev.countersign.platform.ForbiddenException;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import graphql.GraphQLError;
import graphql.GraphqlErrorBuilder;
import graphql.schema.DataFetchingEnvironment;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.execution.DataFetcherExceptionResolverAdapter;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.stereotype.Component;

/** Top-level errors for expected faults. Spring logs any other, and shows the client only an id. */
@Component
class GraphQlErrors extends DataFetcherExceptionResolverAdapter {
    @Override
    protected @Nullable GraphQLError resolveToSingleError(Throwable fault, DataFetchingEnvironment environment) {
        ErrorType type;
        if (fault instanceof NotFoundException) {
            type = ErrorType.NOT_FOUND;
        } else if (fault instanceof ForbiddenException) {
            type = ErrorType.FORBIDDEN;
        } else if (fault instanceof RefusalException) {
            type = ErrorType.BAD_REQUEST;
        } else {
            return null;
        }
        return GraphqlErrorBuilder.newError(environment)
                .errorType(type)
                .message("%s", fault.getMessage())
                .build();
    }
}
