package dev.countersign.hosts.github;

import static dev.countersign.testing.fake.FakeServer.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Programs;
import graphql.language.Field;
import graphql.language.FieldDefinition;
import graphql.language.ObjectTypeDefinition;
import graphql.language.OperationDefinition;
import graphql.language.SelectionSet;
import graphql.parser.Parser;
import graphql.schema.idl.TypeUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Checks a query's fields and arguments against GitHub's published schema, of which it parses only the types in use. */
final class GraphqlSchema {
    private static final Map<String, Optional<ObjectTypeDefinition>> TYPES = new ConcurrentHashMap<>();

    private GraphqlSchema() {}

    /** What the query selects of the data. */
    static JsonNode answer(String query, JsonNode data) {
        SelectionSet selection = Parser.parse(query)
                .getDefinitionsOfType(OperationDefinition.class)
                .get(0)
                .getSelectionSet();
        check("Query", selection);
        return select(selection, data);
    }

    private static void check(String typeName, SelectionSet selection) {
        Optional<ObjectTypeDefinition> type = TYPES.computeIfAbsent(typeName, GraphqlSchema::parse);
        assertThat(selection != null)
                .as("Whether fields are selected of %s", typeName)
                .isEqualTo(type.isPresent());
        if (selection == null) {
            return;
        }
        for (Field field : selection.getSelectionsOfType(Field.class)) {
            FieldDefinition definition = type.orElseThrow().getFieldDefinitions().stream()
                    .filter(each -> each.getName().equals(field.getName()))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(typeName + " has no field " + field.getName()));
            assertThat(field.getArguments().stream()
                            .map(argument -> argument.getName())
                            .toList())
                    .isSubsetOf(definition.getInputValueDefinitions().stream()
                            .map(argument -> argument.getName())
                            .toList());
            check(TypeUtil.unwrapAll(definition.getType()).getName(), field.getSelectionSet());
        }
    }

    private static JsonNode select(SelectionSet selection, JsonNode data) {
        if (selection == null || data.isNull()) {
            return data;
        }
        if (data.isArray()) {
            return JSON.valueToTree(
                    data.valueStream().map(item -> select(selection, item)).toList());
        }
        ObjectNode selected = JSON.createObjectNode();
        for (Field field : selection.getSelectionsOfType(Field.class)) {
            selected.set(field.getName(), select(field.getSelectionSet(), data.required(field.getName())));
        }
        return selected;
    }

    private static Optional<ObjectTypeDefinition> parse(String name) {
        try {
            String schema = Files.readString(Programs.require("github-graphql"));
            int start = schema.indexOf("\ntype " + name + " ");
            return start < 0
                    ? Optional.empty()
                    : Parser.parse(schema.substring(start, schema.indexOf("\n}", start) + 2))
                            .getFirstDefinitionOfType(ObjectTypeDefinition.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
