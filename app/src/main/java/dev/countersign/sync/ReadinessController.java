package dev.countersign.sync;

import static dev.countersign.db.Tables.OBSERVED_MERGES;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.policies.ThinPools;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** What enforcing would run into. */
@Controller
class ReadinessController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final ThinPools pools;
    private final Pages pages;

    ReadinessController(Transactions transactions, Authorizer authorizer, ThinPools pools, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pools = pools;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<ObservedMerge> observedMerges(
            Namespace namespace,
            @Argument @Nullable Instant since,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                OBSERVED_MERGES.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .selectFrom(OBSERVED_MERGES)
                        .where(OBSERVED_MERGES.PROJECT_ID.in(Namespaces.andBelow(namespace.key())))
                        .and(since == null ? DSL.noCondition() : OBSERVED_MERGES.MERGED_AT.ge(since))
                        .and(authorizer.permits(caller, Permission.READ_MERGE_REQUEST, OBSERVED_MERGES.PROJECT_ID)),
                ObservedMerge::of);
    }

    @BatchMapping
    List<String> projectPath(List<ObservedMerge> merges, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, merges, ObservedMerge::projectKey));
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<CoverageGap> coverageGaps(
            Namespace namespace,
            @Argument @Nullable List<CoverageGap.Kind> kind,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Select<Record1<UUID>> projects = DSL.select(PROJECTS.ID)
                .from(PROJECTS)
                .where(
                        PROJECTS.ID.in(Namespaces.andBelow(namespace.key())),
                        PROJECTS.ARCHIVED.isFalse(),
                        authorizer.permits(caller, Permission.READ_POLICY, PROJECTS.ID));
        return pages.list(
                page,
                transactions.read(
                        caller,
                        tx -> Stream.of(CoverageGap.Kind.values())
                                .filter(each -> kind == null || kind.contains(each))
                                .flatMap(each -> CoverageGap.find(tx, pools, projects, each).stream())
                                .sorted(Comparator.comparing(CoverageGap::projectPath)
                                        .thenComparing(CoverageGap::kind)
                                        .thenComparing(CoverageGap::message))
                                .toList()));
    }
}
