package dev.countersign.scans;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;
import static dev.countersign.db.Tables.SCAN_REPORTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ScanReportController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;

    ScanReportController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<StoredReport> scanReports(
            Project project, @Argument @Nullable String sha, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                SCAN_REPORTS.ID,
                tx -> tx.sql()
                        .selectFrom(SCAN_REPORTS)
                        .where(SCAN_REPORTS.PROJECT_ID.eq(project.key()))
                        .and(sha == null ? DSL.noCondition() : SCAN_REPORTS.SHA.eq(sha.toLowerCase(Locale.ROOT)))
                        .and(authorizer.permits(caller, Permission.READ_MERGE_REQUEST, DSL.val(project.key()))),
                StoredReport::of);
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

    @BatchMapping(typeName = "ScanReport")
    List<User> uploadedBy(List<StoredReport> reports, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, reports, StoredReport::uploaderKey));
    }

    @BatchMapping(typeName = "ScanReport")
    Map<StoredReport, User> replacedBy(List<StoredReport> reports, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, reports, StoredReport::replacerKey));
    }
}
