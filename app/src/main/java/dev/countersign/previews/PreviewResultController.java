package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEW_SCOPES;
import static dev.countersign.db.Tables.POLICY_PREVIEW_VERDICTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.function.Function;
import org.jooq.SelectConditionStep;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** What a preview has found, among the projects whose merge requests the caller may read. */
@Controller
@SchemaMapping(typeName = Preview.TYPE)
class PreviewResultController {
    private final Authorizer authorizer;
    private final Pages pages;

    PreviewResultController(Authorizer authorizer, Pages pages) {
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<PreviewResults.ProjectItem> scopeChanges(
            Preview preview,
            @Argument PreviewResults.@Nullable Direction direction,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                POLICY_PREVIEW_SCOPES.PROJECT_ID,
                tx -> results(preview, caller).scopeChanges(tx, direction),
                PreviewResults.ProjectItem::of);
    }

    @SchemaMapping
    PageConnection<PreviewResults.MergeRequestItem> verdictChanges(
            Preview preview,
            @Argument VerdictChange.@Nullable Effect effect,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return verdicts(caller, page, tx -> results(preview, caller).verdicts(tx, /* merged= */ false, effect));
    }

    @SchemaMapping
    PageConnection<PreviewResults.MergeRequestItem> blockedMerges(
            Preview preview,
            @Argument VerdictChange.@Nullable Effect effect,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return verdicts(caller, page, tx -> results(preview, caller).verdicts(tx, /* merged= */ true, effect));
    }

    private PageConnection<PreviewResults.MergeRequestItem> verdicts(
            Caller caller, PageRequest page, Function<Tx, SelectConditionStep<org.jooq.Record>> rows) {
        return pages.query(
                caller, page, POLICY_PREVIEW_VERDICTS.MERGE_REQUEST_ID, rows, PreviewResults.MergeRequestItem::of);
    }

    private PreviewResults results(Preview preview, Caller caller) {
        return new PreviewResults(
                preview, project -> authorizer.permits(caller, Permission.READ_MERGE_REQUEST, project));
    }
}
