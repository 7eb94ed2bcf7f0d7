package dev.countersign.access;

import static java.util.Objects.requireNonNull;

import graphql.schema.GraphQLAppliedDirective;
import graphql.schema.GraphQLDirectiveContainer;
import graphql.schema.GraphQLFieldDefinition;
import graphql.schema.idl.RuntimeWiring;
import graphql.schema.idl.SchemaDirectiveWiring;
import graphql.schema.idl.SchemaDirectiveWiringEnvironment;
import java.util.Optional;
import org.springframework.graphql.execution.RuntimeWiringConfigurer;
import org.springframework.stereotype.Component;

/** Reads the schema's {@code @requires}. Introspection does not show directives, so each is added to its field's description. */
@Component
public final class RequiresDirective implements SchemaDirectiveWiring, RuntimeWiringConfigurer {
    private static final String NAME = "requires";

    public static Optional<Permission> on(GraphQLDirectiveContainer fieldOrType) {
        GraphQLAppliedDirective directive = fieldOrType.getAppliedDirective(NAME);
        if (directive == null) {
            return Optional.empty();
        }
        String name = requireNonNull(directive.getArgument("permission")).getValue();
        return Optional.of(Permission.valueOf(requireNonNull(name)));
    }

    @Override
    public void configure(RuntimeWiring.Builder wiring) {
        wiring.directive(NAME, this);
    }

    @Override
    public GraphQLFieldDefinition onField(SchemaDirectiveWiringEnvironment<GraphQLFieldDefinition> environment) {
        GraphQLFieldDefinition field = environment.getElement();
        return field.transform(builder -> builder.description(
                field.getDescription() + " Takes `" + on(field).orElseThrow().key() + "`."));
    }
}
