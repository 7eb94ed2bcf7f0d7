package dev.countersign.access;

import dev.countersign.platform.Transactions;
import graphql.schema.idl.RuntimeWiring;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.execution.RuntimeWiringConfigurer;
import org.springframework.stereotype.Controller;

/** Relay's {@code node(id:)}. */
@Controller
class NodeController implements RuntimeWiringConfigurer {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final List<NodeSource<?>> sources;

    NodeController(Transactions transactions, Authorizer authorizer, List<NodeSource<?>> sources) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.sources = sources;
    }

    @QueryMapping
    @Nullable
    Object node(@Argument String id, @ContextValue Caller caller) {
        return sources.stream()
                .flatMap(source -> source.find(transactions, authorizer, caller, id).stream())
                .findFirst()
                .orElse(null);
    }

    @Override
    public void configure(RuntimeWiring.Builder wiring) {
        wiring.type(
                "Node",
                node -> node.typeResolver(found -> found.getSchema()
                        .getObjectType(sources.stream()
                                .filter(source -> source.javaType().isInstance(found.getObject()))
                                .findFirst()
                                .orElseThrow()
                                .type())));
    }
}
