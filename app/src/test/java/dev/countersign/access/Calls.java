package dev.countersign.access;

import static java.util.stream.Collectors.joining;

import graphql.schema.GraphQLEnumType;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.GraphQLFieldsContainer;
import graphql.schema.GraphQLInputObjectType;
import graphql.schema.GraphQLList;
import graphql.schema.GraphQLNonNull;
import graphql.schema.GraphQLType;
import graphql.schema.GraphQLTypeUtil;
import java.util.List;
import org.jooq.JSON;
import tools.jackson.databind.json.JsonMapper;

/** Writes a call of any field from the schema alone. */
final class Calls {
    private static final JsonMapper JSON = new JsonMapper();

    private Calls() {}

    /** The field with its arguments, and enough of a selection to tell an answer from a refusal. */
    static String of(GraphQLFieldDefinition field, Targets targets) {
        String arguments = field.getArguments().stream()
                .map(argument -> entry(
                        field.getName(),
                        argument.getName(),
                        argument.getType(),
                        argument.hasSetDefaultValue(),
                        targets))
                .filter(text -> !text.isEmpty())
                .collect(joining(", "));
        String call = field.getName() + (arguments.isEmpty() ? "" : "(" + arguments + ")");
        if (!(GraphQLTypeUtil.unwrapAll(field.getType()) instanceof GraphQLFieldsContainer type)) {
            return call;
        }
        String selection = type.getFieldDefinition("count") != null ? "count" : "__typename";
        return call + " { " + selection + " }";
    }

    private static String entry(String operation, String name, GraphQLType type, boolean hasDefault, Targets targets) {
        boolean required = type instanceof GraphQLNonNull && !hasDefault;
        // Of what is optional, only what says where the call is aimed.
        if (!required && !List.of("parentPath", "projectPath", "username").contains(name)) {
            return "";
        }
        GraphQLType inner = GraphQLTypeUtil.unwrapNonNull(type);
        Object given = targets.valueOf(operation, name);
        if (inner instanceof GraphQLEnumType values) {
            return name + ": " + (given == null ? values.getValues().get(0).getName() : given);
        }
        if (inner instanceof GraphQLInputObjectType input) {
            return input.getFieldDefinitions().stream()
                    .map(each -> entry(operation, each.getName(), each.getType(), each.hasSetDefaultValue(), targets))
                    .filter(text -> !text.isEmpty())
                    .collect(joining(", ", name + ": {", "}"));
        }
        return name + ": "
                + JSON.writeValueAsString(given != null ? given : inner instanceof GraphQLList ? List.of() : "x");
    }
}
