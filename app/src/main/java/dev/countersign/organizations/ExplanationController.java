package dev.countersign.organizations;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Explanation;
import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Says why someone may or may not do something, from the same rules that decide it. */
@Controller
class ExplanationController {
    /** Stands in for what is missing or hidden, so that the two get the same answer. */
    private static final Resource NOWHERE = Resource.in(new UUID(0, 0));

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;

    ExplanationController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted) {
        this.permitted = permitted;
        this.transactions = transactions;
        this.authorizer = authorizer;
    }

    @QueryMapping
    @Nullable
    Explanation explainPermission(
            @Argument Permission permission,
            @Argument @Nullable String fullPath,
            @Argument @Nullable String username,
            @ContextValue Caller caller) {
        return explain(
                caller,
                permission,
                username,
                tx -> fullPath == null ? Resource.organization() : visible(tx, caller, fullPath));
    }

    @SchemaMapping(typeName = "Explainable", field = "explainPermission")
    @Nullable
    Explanation explainOn(
            Resource resource,
            @Argument Permission permission,
            @Argument @Nullable String username,
            @ContextValue Caller caller) {
        return explain(caller, permission, username, tx -> resource);
    }

    private @Nullable Explanation explain(
            Caller caller, Permission permission, @Nullable String username, Function<Tx, Resource> resource) {
        if (permission.isPrivate()) {
            throw RefusalException.invalid(permission.key() + " is private. Ask about the permission that it enables.");
        }
        return transactions
                .read(
                        caller,
                        tx -> Users.find(tx, requireNonNullElse(username, caller.label()))
                                .filter(user -> authorizer.can(tx, caller, Permission.EXPLAIN_PERMISSION, user))
                                .map(user -> authorizer.explain(
                                        tx,
                                        user.key().equals(caller.userId()) ? caller : user.asCaller(tx),
                                        permission,
                                        resource.apply(tx))))
                .orElse(null);
    }

    private Resource visible(Tx tx, Caller caller, String fullPath) {
        return permitted.visible(tx, caller, fullPath).map(Resource.class::cast).orElse(NOWHERE);
    }
}
