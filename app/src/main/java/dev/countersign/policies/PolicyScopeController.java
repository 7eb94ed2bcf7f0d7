package dev.countersign.policies;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICY_REFERENCES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.gitlab.PolicyScope;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** The lists of a policy's scope. What the caller may not read is left out, so they tell no more than its YAML. */
@Controller
@SchemaMapping(typeName = "PolicyScope")
class PolicyScopeController {
    enum MatchMode {
        ALL,
        ANY
    }

    record Scope(
            UUID policyKey,
            MatchMode matchMode,
            boolean excludingArchivedProjects,
            boolean excludingPersonalProjects) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Pages pages;

    PolicyScopeController(
            Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "SecurityPolicy")
    Scope policyScope(PolicyController.Listed policy) {
        PolicyScope scope = policy.type().parse(policy.yaml()).scope();
        return new Scope(
                policy.key(),
                scope.matchAny() ? MatchMode.ANY : MatchMode.ALL,
                scope.excludesArchived(),
                scope.excludesPersonal());
    }

    @SchemaMapping
    PageConnection<ComplianceFramework> complianceFrameworks(
            Scope scope, @Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which = COMPLIANCE_FRAMEWORKS
                .NUMBER
                .in(numbers(scope, Purpose.FRAMEWORKS))
                .and(authorizer.permits(caller, Permission.READ_COMPLIANCE_FRAMEWORK, COMPLIANCE_FRAMEWORKS.GROUP_ID));
        return pages.list(page, transactions.read(caller, tx -> ComplianceFrameworks.all(tx, which)));
    }

    @SchemaMapping
    PageConnection<Project> includingProjects(Scope scope, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.projects(caller, page, NAMESPACES.NUMBER.in(numbers(scope, Purpose.INCLUDED_PROJECTS)));
    }

    @SchemaMapping
    PageConnection<Project> excludingProjects(Scope scope, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.projects(caller, page, NAMESPACES.NUMBER.in(numbers(scope, Purpose.EXCLUDED_PROJECTS)));
    }

    @SchemaMapping
    PageConnection<Group> includingGroups(Scope scope, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.groups(caller, page, NAMESPACES.NUMBER.in(numbers(scope, Purpose.INCLUDED_GROUPS)));
    }

    @SchemaMapping
    PageConnection<Group> excludingGroups(Scope scope, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.groups(caller, page, NAMESPACES.NUMBER.in(numbers(scope, Purpose.EXCLUDED_GROUPS)));
    }

    private static Select<Record1<Long>> numbers(Scope scope, Purpose list) {
        return DSL.select(POLICY_REFERENCES.NUMBER)
                .from(POLICY_REFERENCES)
                .where(POLICY_REFERENCES.POLICY_ID.eq(scope.policyKey()), POLICY_REFERENCES.PURPOSE.eq(list.name()));
    }
}
