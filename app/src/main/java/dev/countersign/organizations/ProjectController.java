package dev.countersign.organizations;

import static dev.countersign.db.Tables.NAMESPACES;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import java.util.List;
import java.util.Map;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ProjectController {
    record CreateInput(
            String groupPath,
            String path,
            @Nullable String name,
            @Nullable String description,
            String defaultBranch) {}

    record UpdateInput(
            String fullPath,
            @Nullable String path,
            @Nullable String name,
            @Nullable String description,
            @Nullable String defaultBranch,
            @Nullable Boolean archived) {}

    record TransferInput(String fullPath, String groupPath) {}

    record DeleteInput(String fullPath) {}

    record ProjectPayload(Project project) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final NamespaceTree tree;

    ProjectController(
            Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, NamespaceTree tree) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.tree = tree;
    }

    @QueryMapping
    @Nullable
    Project project(@Argument String fullPath, @ContextValue Caller caller) {
        return transactions
                .read(caller, tx -> permitted.find(tx, Namespaces.at(fullPath), Permission.READ_PROJECT, Project.class))
                .orElse(null);
    }

    @QueryMapping
    PageConnection<Project> projects(@Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.projects(caller, page, DSL.noCondition());
    }

    @SchemaMapping(field = "projects")
    PageConnection<Project> groupProjects(
            Group group, @Argument boolean includeSubgroups, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.projects(
                caller,
                page,
                includeSubgroups
                        ? NAMESPACES.ID.in(Namespaces.andBelow(group.key()))
                        : NAMESPACES.PARENT_ID.eq(group.key()));
    }

    @BatchMapping
    Map<Project, Group> group(List<Project> projects, @ContextValue Caller caller) {
        return permitted.groupsOf(caller, projects, Project::parentKey);
    }

    @MutationMapping
    ProjectPayload projectCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        return new ProjectPayload(transactions.restructure(
                caller,
                tx -> tree.createProject(
                        tx,
                        permitted.group(tx, input.groupPath(), Permission.CREATE_PROJECT),
                        input.path(),
                        requireNonNullElse(input.name(), input.path()),
                        requireNonNullElse(input.description(), ""),
                        input.defaultBranch(),
                        /* connected= */ false)));
    }

    @MutationMapping
    ProjectPayload projectUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Project project = permitted.project(tx, input.fullPath(), Permission.UPDATE_PROJECT);
            tree.describe(tx, project, input.name(), input.description());
            if (input.defaultBranch() != null && !input.defaultBranch().equals(project.defaultBranch())) {
                authorizer.require(tx, Permission.CHANGE_DEFAULT_BRANCH, project);
                project.requireReported("its default branch comes");
                Projects.setDefaultBranch(tx, project, input.defaultBranch());
            }
            if (input.archived() != null) {
                authorizer.require(tx, Permission.ARCHIVE_PROJECT, project);
                project.requireReported("whether it is archived comes");
                Projects.setArchived(tx, project, input.archived());
            }
            tree.rename(tx, project, requireNonNullElse(input.path(), project.path()));
            return new ProjectPayload(Namespaces.project(tx, project.key()));
        });
    }

    @MutationMapping
    ProjectPayload projectTransfer(@Argument TransferInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Project project = permitted.project(tx, input.fullPath(), Permission.TRANSFER_PROJECT);
            tree.move(tx, project, permitted.group(tx, input.groupPath(), Permission.CREATE_PROJECT), project.path());
            return new ProjectPayload(Namespaces.project(tx, project.key()));
        });
    }

    @MutationMapping
    Done projectDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(
                caller, tx -> tree.delete(tx, permitted.project(tx, input.fullPath(), Permission.DELETE_PROJECT)));
        return new Done();
    }
}
