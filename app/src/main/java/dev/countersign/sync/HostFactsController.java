package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.hosts.HostProperty;
import dev.countersign.organizations.Project;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Locale;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** What a host has told us about a project besides its merge requests. */
@Controller
class HostFactsController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;

    HostFactsController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<HostProperty> customProperties(
            Project project, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(
                page,
                project.connected()
                        ? List.of(StoredJson.read(
                                transactions
                                        .read(caller, tx -> MirroredRepositories.row(tx, project.key()))
                                        .getProperties(),
                                HostProperty[].class))
                        : List.of());
    }

    @SchemaMapping
    PageConnection<FetchedArtifact> fetchedArtifacts(
            Project project, @Argument @Nullable String sha, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                HOST_ARTIFACTS.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .selectFrom(HOST_ARTIFACTS)
                        .where(HOST_ARTIFACTS.PROJECT_ID.eq(project.key()))
                        .and(sha == null ? DSL.noCondition() : HOST_ARTIFACTS.SHA.eq(sha.toLowerCase(Locale.ROOT)))
                        .and(authorizer.permits(caller, Permission.READ_MERGE_REQUEST, DSL.val(project.key()))),
                FetchedArtifact::of);
    }
}
