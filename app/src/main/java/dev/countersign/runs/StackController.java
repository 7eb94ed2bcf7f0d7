package dev.countersign.runs;

import static dev.countersign.db.Tables.STACKS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class StackController {
    record DeleteInput(String projectPath, String name) {}

    record StackPayload(Stack stack) {}

    record AttachedPolicy(String id, String name, boolean byName, boolean byLabel) {}

    /** The unresolved are names that stand for no policy in force. */
    record Attachments(List<String> names, List<String> unresolved, List<AttachedPolicy> attached) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Stacks stacks;
    private final Pages pages;

    StackController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            Stacks stacks,
            Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.stacks = stacks;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<Stack> stacks(Project project, @Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which = STACKS.PROJECT_ID
                .eq(project.key())
                .and(authorizer.permits(caller, Permission.READ_RUN, STACKS.PROJECT_ID));
        return pages.query(
                caller, page, STACKS.ID, tx -> tx.sql().selectFrom(STACKS).where(which), Stack::of);
    }

    @SchemaMapping
    @Nullable
    Stack stack(Project project, @Argument String name, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> Stacks.find(tx, project, name)
                                .filter(found -> authorizer.can(tx, Permission.READ_RUN, project.key())))
                .orElse(null);
    }

    @BatchMapping
    Map<Stack, Project> project(List<Stack> all, @ContextValue Caller caller) {
        return permitted.projectsOf(caller, all, Stack::projectKey);
    }

    @SchemaMapping
    String description(Stack stack) {
        return stack.settings().description();
    }

    @SchemaMapping
    String branch(Stack stack) {
        return stack.settings().branch();
    }

    @SchemaMapping
    List<String> labels(Stack stack) {
        return stack.settings().labels();
    }

    @SchemaMapping
    boolean autoDeploy(Stack stack) {
        return stack.settings().autoDeploy();
    }

    @SchemaMapping
    Stack.@Nullable WorkerPool workerPool(Stack stack) {
        return stack.settings().workerPool();
    }

    @BatchMapping
    List<Attachments> policies(List<Stack> all, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> {
            Map<UUID, List<RunPolicy>> ofProjects = new HashMap<>();
            return all.stream()
                    .map(stack -> attachments(
                            stack,
                            ofProjects.computeIfAbsent(
                                    stack.projectKey(), key -> stacks.policiesOf(tx, Namespaces.project(tx, key)))))
                    .toList();
        });
    }

    @SchemaMapping(typeName = "StackPolicies")
    PageConnection<AttachedPolicy> attached(Attachments attachments, @Arguments PageRequest page) {
        return pages.list(page, attachments.attached());
    }

    @MutationMapping
    StackPayload stackCreate(@Argument StackInput input, @ContextValue Caller caller) {
        return transactions.restructure(
                caller, tx -> new StackPayload(stacks.create(tx, managed(tx, input.projectPath()), input)));
    }

    @MutationMapping
    StackPayload stackUpdate(@Argument StackInput input, @ContextValue Caller caller) {
        return transactions.restructure(
                caller, tx -> new StackPayload(stacks.update(tx, managed(tx, input.projectPath()), input)));
    }

    @MutationMapping
    Done stackDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(
                caller, tx -> stacks.delete(tx, managed(tx, input.projectPath()), input.name()));
        return new Done();
    }

    private Project managed(Tx tx, String projectPath) {
        return permitted.project(tx, projectPath, Permission.MANAGE_STACK);
    }

    private static Attachments attachments(Stack stack, List<RunPolicy> ofProject) {
        List<Stack.Attachment> named = stack.settings().policies();
        return new Attachments(
                named.stream().map(Stack.Attachment::name).toList(),
                named.stream()
                        .filter(each -> ofProject.stream().noneMatch(each::isOf))
                        .map(Stack.Attachment::name)
                        .toList(),
                stack.attachedAmong(ofProject).stream()
                        .map(policy -> new AttachedPolicy(
                                policy.link().id(),
                                policy.listed().name(),
                                named.stream().anyMatch(each -> each.isOf(policy)),
                                policy.listed()
                                        .listing()
                                        .autoattachesTo(stack.settings().labels())))
                        .toList());
    }
}
