package dev.countersign.platform.graphql;

import graphql.normalized.ExecutableNormalizedField;
import graphql.normalized.ExecutableNormalizedOperation;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLSchema;
import graphql.schema.GraphQLTypeUtil;
import java.util.List;

/**
 * What an operation would cost if every page were full, a plain field being 1. It reads the normalized operation, in
 * which fragments are spread, variables are filled in and each alias is a field of its own.
 */
final class OperationCost {
    private static final int LOOKUP = 10;
    private static final int EVALUATION = 500;
    private static final int MUTATION = 1000;

    /**
     * A list without {@code first} is mostly short, and the caller cannot shorten it, so charging its cap would refuse
     * ordinary queries. {@link ExecutionLimits} stops one that turns out long.
     */
    private static final int PLAIN_LIST_LENGTH = 10;

    private final GraphQLSchema schema;
    private final int pageSize;

    OperationCost(GraphQLSchema schema, int pageSize) {
        this.schema = schema;
        this.pageSize = pageSize;
    }

    long of(ExecutableNormalizedOperation operation) {
        // A double does not wrap round, and the cast saturates.
        return (long) sum(operation.getTopLevelFields(), PLAIN_LIST_LENGTH);
    }

    private double sum(List<ExecutableNormalizedField> fields, int listLength) {
        return fields.stream().mapToDouble(field -> cost(field, listLength)).sum();
    }

    private double cost(ExecutableNormalizedField field, int listLength) {
        GraphQLFieldDefinition definition = field.getFieldDefinitions(schema).get(0);
        boolean list = GraphQLTypeUtil.isList(GraphQLTypeUtil.unwrapNonNull(definition.getType()));
        // A page's length multiplies its nodes and edges, and not its count or pageInfo.
        int below = definition.getArgument("first") == null ? PLAIN_LIST_LENGTH : pageLength(field);
        return own(field, definition) + (list ? listLength : 1) * sum(field.getChildren(), below);
    }

    private int own(ExecutableNormalizedField field, GraphQLFieldDefinition definition) {
        if (definition.getArguments().isEmpty()) {
            return 1;
        }
        if (field.getObjectTypeNames().contains("Mutation")) {
            return MUTATION;
        }
        return GraphQLTypeUtil.unwrapAll(definition.getType()).getName().equals("Check") ? EVALUATION : LOOKUP;
    }

    /** {@link Pages} refuses a length that is out of range, with a better message than a cost would make. */
    private int pageLength(ExecutableNormalizedField field) {
        return field.getResolvedArguments().get("first") instanceof Integer first
                ? Math.max(0, Math.min(first, pageSize))
                : pageSize;
    }
}
