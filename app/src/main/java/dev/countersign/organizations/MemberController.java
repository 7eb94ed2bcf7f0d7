package dev.countersign.organizations;

import static dev.countersign.db.Tables.MEMBERSHIPS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class MemberController {
    record RoleInput(String fullPath, String username, String role) {}

    record RemoveInput(String fullPath, String username) {}

    record MemberPayload(Member member) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final GivenRoles roles;
    private final Pages pages;

    MemberController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            GivenRoles roles,
            Pages pages) {
        this.permitted = permitted;
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.roles = roles;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Member> members(
            Namespace namespace,
            @Argument boolean includeInherited,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition held = includeInherited
                ? MEMBERSHIPS.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key()))
                : MEMBERSHIPS.NAMESPACE_ID.eq(namespace.key());
        return pages.query(
                caller,
                page,
                MEMBERSHIPS.ID,
                tx -> tx.sql()
                        .selectFrom(MEMBERSHIPS)
                        .where(held, authorizer.permits(caller, Permission.READ_MEMBER, DSL.val(namespace.key()))),
                Member::of);
    }

    @BatchMapping
    List<User> user(List<Member> members, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, members, Member::userKey));
    }

    @BatchMapping
    List<String> role(List<Member> members, @ContextValue Caller caller) {
        return transactions.read(
                caller,
                tx -> CustomRoles.names(
                        tx, members.stream().map(Member::heldRole).toList()));
    }

    @BatchMapping
    List<String> sourcePath(List<Member> members, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, members, Member::namespaceKey));
    }

    @MutationMapping
    MemberPayload memberAdd(@Argument RoleInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Namespace namespace = managed(tx, input.fullPath());
            MemberRole role = roles.named(tx, namespace, input.role());
            return new MemberPayload(Members.add(tx, namespace, Users.require(tx, input.username()), role));
        });
    }

    @MutationMapping
    MemberPayload memberUpdate(@Argument RoleInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Namespace namespace = managed(tx, input.fullPath());
            User user = Users.require(tx, input.username());
            List<Member> old = removable(tx, namespace, user);
            Member member = Members.setRole(tx, namespace, user, old, roles.named(tx, namespace, input.role()));
            keepAnOwner(tx, namespace, old);
            return new MemberPayload(member);
        });
    }

    @MutationMapping
    Done memberRemove(@Argument RemoveInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(caller, tx -> {
            Namespace namespace = managed(tx, input.fullPath());
            List<Member> old = removable(tx, namespace, Users.require(tx, input.username()));
            Members.remove(tx, namespace, old);
            keepAnOwner(tx, namespace, old);
        });
        return new Done();
    }

    /** A group's members reach further than a project's, so changing them takes a second permission. */
    private Namespace managed(Tx tx, String fullPath) {
        Namespace namespace = permitted.require(tx, fullPath, Permission.MANAGE_MEMBER);
        if (namespace instanceof Group) {
            authorizer.require(tx, Permission.MANAGE_GROUP_MEMBER, namespace);
        }
        return namespace;
    }

    private List<Member> removable(Tx tx, Namespace namespace, User user) {
        List<Member> members = Members.requireManual(tx, namespace, user);
        members.forEach(member -> roles.requireMayGiveOrTake(tx, namespace.key(), member.heldRole()));
        return members;
    }

    /** An owner of the organization owns every group, so after their change there is always an owner left. */
    private void keepAnOwner(Tx tx, Namespace namespace, List<Member> removed) {
        if (removed.stream().noneMatch(MemberController::isOwner)
                || authorizer.can(tx.actor(), Permission.MANAGE_GROUP_MEMBER)) {
            return;
        }
        List<Member> owners = Members.inForce(tx, namespace).stream()
                .filter(MemberController::isOwner)
                .toList();
        if (Users.of(tx, owners, Member::userKey).stream().allMatch(user -> user.blocked() || user.serviceAccount())) {
            throw RefusalException.conflict(
                    namespace.fullPath() + " would have no owner. Make someone else an owner first.");
        }
    }

    private static boolean isOwner(Member member) {
        return member.heldRole().base() == Role.OWNER;
    }
}
