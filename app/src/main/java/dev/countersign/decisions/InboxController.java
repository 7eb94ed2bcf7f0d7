package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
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
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

/** Lists the merge requests that the caller's approval would help. */
@Controller
class InboxController {
    private final Authorizer authorizer;
    private final Pages pages;

    InboxController(Authorizer authorizer, Pages pages) {
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @QueryMapping
    PageConnection<MergeRequest> mergeRequestsAwaitingMe(
            @Argument @Nullable String fullPath, @Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which = DSL.and(
                MergeRequests.OPEN,
                MERGE_REQUESTS.DECISION_STATUS.notIn(Status.APPROVED.name(), Status.SKIPPED.name()),
                authorizer.permits(caller, Permission.READ_MERGE_REQUEST, MERGE_REQUESTS.PROJECT_ID),
                DSL.exists(DSL.selectOne()
                        .from(DECISIONS)
                        .where(
                                DECISIONS.ID.eq(MERGE_REQUESTS.DECISION_ID),
                                DSL.val(caller.label()).eq(DSL.any(DECISIONS.AWAITED)))));
        return pages.query(
                caller,
                page,
                MERGE_REQUESTS.ID,
                tx -> MergeRequests.select(
                        tx,
                        which.and(
                                fullPath == null
                                        ? DSL.noCondition()
                                        : Namespaces.find(tx, fullPath)
                                                .map(place ->
                                                        MERGE_REQUESTS.PROJECT_ID.in(Namespaces.andBelow(place.key())))
                                                .orElse(DSL.falseCondition()))),
                MergeRequest::of);
    }
}
