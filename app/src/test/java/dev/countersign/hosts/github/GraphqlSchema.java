package dev.countersign.hosts.github;

import static dev.countersign.testing.fake.FakeServer.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Programs;
import graphql.language.Document;
import graphql.language.Field;
import graphql.language.FieldDefinition;
import graphql.language.FragmentDefinition;
import graphql.language.FragmentSpread;
import graphql.language.ImplementingTypeDefinition;
import graphql.language.InlineFragment;
import graphql.language.OperationDefinition;
import graphql.language.SelectionSet;
import graphql.parser.Parser;
import graphql.schema.idl.TypeUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Checks a query's fields and arguments against GitHub's published schema, of which it parses only the types in use. */
final class GraphqlSchema {
    private record Fragment(String on, SelectionSet selection) {}

    private static final Map<String, Optional<ImplementingTypeDefinition<?>>> TYPES = new ConcurrentHashMap<>();

    private final Document document;

    private GraphqlSchema(Document document) {
        this.document = document;
    }

    /** What the query selects of the data. An object that a fragment is for has to have a {@code __typename}. */
    static JsonNode answer(String query, JsonNode data) {
        var schema = new GraphqlSchema(Parser.parse(query));
        SelectionSet selection = schema.document
                .getDefinitionsOfType(OperationDefinition.class)
                .get(0)
                .getSelectionSet();
        schema.check("Query", selection);
        return schema.select(selection, data);
    }

    private void check(String typeName, SelectionSet selection) {
        Optional<ImplementingTypeDefinition<?>> type = type(typeName);
        assertThat(selection != null)
                .as("Whether fields are selected of %s", typeName)
                .isEqualTo(type.isPresent());
        if (selection == null) {
            return;
        }
        for (Fragment fragment : fragments(selection)) {
            assertThat(isA(fragment.on(), typeName))
                    .as("%s is a %s", fragment.on(), typeName)
                    .isTrue();
            check(fragment.on(), fragment.selection());
        }
        for (Field field : selection.getSelectionsOfType(Field.class)) {
            if (field.getName().equals("__typename")) {
                continue;
            }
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

    private JsonNode select(SelectionSet selection, JsonNode data) {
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
        for (Fragment fragment : fragments(selection)) {
            if (isA(data.required("__typename").asString(), fragment.on())) {
                selected.setAll((ObjectNode) select(fragment.selection(), data));
            }
        }
        return selected;
    }

    private List<Fragment> fragments(SelectionSet selection) {
        return Stream.concat(
                        selection.getSelectionsOfType(InlineFragment.class).stream()
                                .map(inline ->
                                        new Fragment(inline.getTypeCondition().getName(), inline.getSelectionSet())),
                        selection.getSelectionsOfType(FragmentSpread.class).stream()
                                .map(spread -> document.getDefinitionsOfType(FragmentDefinition.class).stream()
                                        .filter(named -> named.getName().equals(spread.getName()))
                                        .findFirst()
                                        .orElseThrow())
                                .map(named ->
                                        new Fragment(named.getTypeCondition().getName(), named.getSelectionSet())))
                .toList();
    }

    private static boolean isA(String name, String other) {
        return name.equals(other)
                || type(name).orElseThrow().getImplements().stream()
                        .anyMatch(each -> TypeUtil.unwrapAll(each).getName().equals(other));
    }

    private static Optional<ImplementingTypeDefinition<?>> type(String name) {
        return TYPES.computeIfAbsent(name, GraphqlSchema::parse);
    }

    private static Optional<ImplementingTypeDefinition<?>> parse(String name) {
        try {
            String schema = Files.readString(Programs.require("github-graphql"));
            int start = Math.max(schema.indexOf("\ntype " + name + " "), schema.indexOf("\ninterface " + name + " "));
            return start < 0
                    ? Optional.empty()
                    : Optional.of((ImplementingTypeDefinition<?>)
                            Parser.parse(schema.substring(start, schema.indexOf("\n}", start) + 2))
                                    .getDefinitions()
                                    .get(0));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
