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
class GroupController {
    record CreateInput(
            String path,
            @Nullable String parentPath,
            @Nullable String name,
            @Nullable String description) {}

    record UpdateInput(
            String fullPath,
            @Nullable String path,
            @Nullable String name,
            @Nullable String description) {}

    record TransferInput(String fullPath, @Nullable String parentPath) {}

    record DeleteInput(String fullPath) {}

    record GroupPayload(Group group) {}

    private final Transactions transactions;
    private final PermittedNamespaces permitted;
    private final NamespaceTree tree;
    private final Authorizer authorizer;

    GroupController(
            Transactions transactions, PermittedNamespaces permitted, NamespaceTree tree, Authorizer authorizer) {
        this.authorizer = authorizer;
        this.transactions = transactions;
        this.permitted = permitted;
        this.tree = tree;
    }

    @QueryMapping
    @Nullable
    Group group(@Argument String fullPath, @ContextValue Caller caller) {
        return transactions
                .read(caller, tx -> permitted.find(tx, Namespaces.at(fullPath), Permission.READ_GROUP, Group.class))
                .orElse(null);
    }

    @QueryMapping
    PageConnection<Group> groups(
            @Argument @Nullable Boolean topmost, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.groups(
                caller,
                page,
                Boolean.TRUE.equals(topmost)
                        ? NAMESPACES
                                .PARENT_ID
                                .isNull()
                                .orNot(authorizer.permits(caller, Permission.READ_GROUP, NAMESPACES.PARENT_ID))
                        : DSL.noCondition());
    }

    @SchemaMapping
    PageConnection<Group> subgroups(Group group, @Arguments PageRequest page, @ContextValue Caller caller) {
        return permitted.groups(caller, page, NAMESPACES.PARENT_ID.eq(group.key()));
    }

    @BatchMapping
    Map<Group, Group> parent(List<Group> groups, @ContextValue Caller caller) {
        return permitted.groupsOf(caller, groups, Group::parentKey);
    }

    @MutationMapping
    GroupPayload groupCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        return new GroupPayload(transactions.restructure(
                caller,
                tx -> tree.createGroup(
                        tx,
                        permitted.parentForGroup(tx, input.parentPath()),
                        input.path(),
                        requireNonNullElse(input.name(), input.path()),
                        requireNonNullElse(input.description(), ""))));
    }

    @MutationMapping
    GroupPayload groupUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Group group = permitted.group(tx, input.fullPath(), Permission.UPDATE_GROUP);
            tree.describe(tx, group, input.name(), input.description());
            tree.rename(tx, group, requireNonNullElse(input.path(), group.path()));
            return new GroupPayload(Namespaces.group(tx, group.key()));
        });
    }

    @MutationMapping
    GroupPayload groupTransfer(@Argument TransferInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Group group = permitted.group(tx, input.fullPath(), Permission.TRANSFER_GROUP);
            tree.move(tx, group, permitted.parentForGroup(tx, input.parentPath()), group.path());
            return new GroupPayload(Namespaces.group(tx, group.key()));
        });
    }

    @MutationMapping
    Done groupDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(
                caller, tx -> tree.delete(tx, permitted.group(tx, input.fullPath(), Permission.DELETE_GROUP)));
        return new Done();
    }
}
