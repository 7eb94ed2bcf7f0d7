package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Where a policy comes from, what it has been, and whom it binds. */
@Controller
class PolicyDetailsController {
    sealed interface Source {}

    record GroupSecurityPolicySource(UUID key, boolean inherited) implements Source {}

    record ProjectSecurityPolicySource(UUID key) implements Source {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Pages pages;

    PolicyDetailsController(
            Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "SecurityPolicy")
    Source source(PolicyController.Listed policy) {
        return policy.linkedAtGroup()
                ? new GroupSecurityPolicySource(policy.linkedAtKey(), policy.inherited())
                : new ProjectSecurityPolicySource(policy.linkedAtKey());
    }

    @BatchMapping
    Map<GroupSecurityPolicySource, Group> namespace(
            List<GroupSecurityPolicySource> sources, @ContextValue Caller caller) {
        return permitted.groupsOf(caller, sources, GroupSecurityPolicySource::key);
    }

    @BatchMapping
    Map<ProjectSecurityPolicySource, Project> project(
            List<ProjectSecurityPolicySource> sources, @ContextValue Caller caller) {
        return permitted.projectsOf(caller, sources, ProjectSecurityPolicySource::key);
    }

    @SchemaMapping(typeName = "SecurityPolicy")
    PageConnection<PolicyVersions.Version> versions(
            PolicyController.Listed policy, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(page, transactions.read(caller, tx -> PolicyVersions.of(tx, policy.key())));
    }

    @SchemaMapping(typeName = "SecurityPolicyVersion")
    String yaml(PolicyVersions.Version version, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Blob.load(tx, version.checksum(), String.class));
    }

    @SchemaMapping(typeName = "SecurityPolicy")
    PageConnection<Project> projects(
            PolicyController.Listed policy, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.projects(
                caller, page, NAMESPACES.ID.in(Applicability.projectsOf(policy.key(), policy.type())));
    }

    @SchemaMapping(typeName = "SecurityPolicy")
    @Nullable
    Applicability applicability(
            PolicyController.Listed policy, @Argument String projectPath, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> Namespaces.find(tx, projectPath)
                                .filter(found -> found instanceof Project
                                        && authorizer.can(tx, Permission.READ_POLICY, found.key()))
                                .flatMap(project -> Applicability.of(tx, policy.key(), (Project) project)))
                .orElse(null);
    }
}
