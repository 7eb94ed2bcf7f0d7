package dev.countersign.sync;

import static dev.countersign.db.Tables.GATE_BYPASSES;
import static dev.countersign.db.Tables.NAMESPACES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.policies.BranchCoverage;
import java.util.List;
import java.util.Map;
import org.jooq.impl.DSL;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class GateController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final BranchCoverage coverage;
    private final Pages pages;

    GateController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            BranchCoverage coverage,
            Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.coverage = coverage;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<GateCoverage> gateCoverage(
            Namespace namespace, @Arguments PageRequest page, @ContextValue Caller caller) {
        PageConnection<Project> projects = permitted.projects(
                caller,
                page,
                NAMESPACES
                        .ID
                        .in(Namespaces.andBelow(namespace.key()))
                        .and(authorizer.permits(caller, Permission.READ_POLICY, NAMESPACES.ID)));
        return projects.map(project -> transactions.read(
                caller,
                tx -> GateCoverage.of(
                        tx, GateState.read(tx, coverage, project.key()), () -> coverage.isObserved(tx, project))));
    }

    @SchemaMapping
    PageConnection<GateCoverage.BranchGate> branches(GateCoverage project, @Arguments PageRequest page) {
        return pages.list(page, project.branches());
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<GateBypass> gateBypasses(
            Namespace namespace,
            @Argument boolean awaitingReview,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                GATE_BYPASSES.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .selectFrom(GATE_BYPASSES)
                        .where(GATE_BYPASSES.PROJECT_ID.in(Namespaces.andBelow(namespace.key())))
                        .and(
                                awaitingReview
                                        ? GATE_BYPASSES.BREAK_GLASS.isTrue().and(GATE_BYPASSES.REVIEWED_AT.isNull())
                                        : DSL.noCondition())
                        .and(authorizer.permits(caller, Permission.READ_MERGE_REQUEST, GATE_BYPASSES.PROJECT_ID)),
                GateBypass::of);
    }

    @BatchMapping
    List<String> projectPath(List<GateBypass> bypasses, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, bypasses, GateBypass::projectKey));
    }

    @BatchMapping
    Map<GateBypass, User> user(List<GateBypass> bypasses, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, bypasses, GateBypass::userKey));
    }

    @Bean
    static NodeSource<GateBypass> bypassSource() {
        return new NodeSource<>(
                GateBypass.TYPE,
                GateBypass.class,
                (tx, key) -> tx.sql()
                        .fetchOptional(GATE_BYPASSES, GATE_BYPASSES.ID.eq(key))
                        .map(GateBypass::of),
                Permission.READ_MERGE_REQUEST,
                GateBypass::projectKey);
    }
}
