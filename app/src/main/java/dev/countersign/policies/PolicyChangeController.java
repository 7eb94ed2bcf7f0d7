package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CHANGES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.platform.live.Watch;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.graphql.data.method.annotation.SubscriptionMapping;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Flux;

@Controller
class PolicyChangeController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;

    PolicyChangeController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<PolicyChange> policyChanges(
            Namespace namespace,
            @Argument @Nullable String id,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition chosen = id == null
                ? DSL.noCondition()
                : Ids.tryParse(PolicyChange.TYPE, id)
                        .map(key -> POLICY_CHANGES.ID.eq(key))
                        .orElse(DSL.falseCondition());
        Condition which = DSL.and(
                PolicyChanges.bearingOn(namespace),
                chosen,
                authorizer.permits(caller, Permission.READ_POLICY, DSL.val(namespace.key())));
        return pages.query(
                caller,
                page,
                POLICY_CHANGES.ID,
                /* newestFirst= */ true,
                tx -> PolicyChanges.select(tx, which),
                PolicyChanges::of);
    }

    @SchemaMapping
    ChangeProgress progress(PolicyChange change, @ContextValue Caller caller) {
        // So that no answer shows all of it done and the change unfinished until the next sweep.
        transactions.writeAndForget(caller, tx -> ChangeProgress.markFinished(tx, POLICY_CHANGES.ID.eq(change.key())));
        return transactions.read(
                caller,
                tx -> ChangeProgress.of(
                        tx,
                        change,
                        authorizer.permits(caller, Permission.READ_PROJECT, ChangeProgress.PROJECT),
                        authorizer.permits(caller, Permission.READ_MERGE_REQUEST, ChangeProgress.PROJECT)));
    }

    /** Any decision in the organization may be a step of it. */
    @SubscriptionMapping
    Flux<PolicyChange> policyChangeProgress(
            @Argument String fullPath, @Argument String id, @ContextValue Caller caller, @ContextValue Watch watch) {
        return watch.on(
                transactions
                        .read(caller, tx -> Namespaces.find(tx, fullPath))
                        .flatMap(namespace ->
                                policyChanges(namespace, id, new PageRequest(1, null), caller).nodes().stream()
                                        .findFirst()),
                change -> caller.organizationId());
    }
}
