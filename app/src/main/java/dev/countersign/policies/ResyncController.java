package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Transactions;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ResyncController {
    record ResyncInput(String fullPath, Relationship relationship) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;

    ResyncController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
    }

    @SchemaMapping(typeName = "Organization")
    LinkChecks.@Nullable State policyLinkCheck(@ContextValue Caller caller) {
        return authorizer.can(caller, Permission.READ_AUDIT_EVENT)
                ? transactions.read(caller, LinkChecks::state)
                : null;
    }

    @MutationMapping
    Resyncs.Counts resyncSecurityPolicies(@Argument ResyncInput input, @ContextValue Caller caller) {
        return transactions.restructure(
                caller,
                tx -> Resyncs.resync(
                        tx,
                        permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT),
                        input.relationship()));
    }
}
