package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyBotComparisonController {
    record Disagreement(MergeRequest mergeRequest, String policyBotState) {}

    private final Authorizer authorizer;
    private final Pages pages;

    PolicyBotComparisonController(Authorizer authorizer, Pages pages) {
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Disagreement> policyBotDisagreements(
            Namespace namespace,
            @Argument @Nullable MergeRequestState state,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition which = DSL.and(
                MERGE_REQUESTS.POLICY_BOT_STATE.isNotNull(),
                MERGE_REQUESTS.PROJECT_ID.in(Namespaces.andBelow(namespace.key())),
                authorizer.permits(caller, Permission.READ_MERGE_REQUEST, MERGE_REQUESTS.PROJECT_ID),
                state == null ? DSL.noCondition() : MERGE_REQUESTS.STATE.eq(state.name()));
        return pages.query(
                caller,
                page,
                MERGE_REQUESTS.ID,
                /* newestFirst= */ true,
                tx -> MergeRequests.select(tx, which),
                row -> new Disagreement(MergeRequest.of(row), row.get(MERGE_REQUESTS.POLICY_BOT_STATE)));
    }
}
