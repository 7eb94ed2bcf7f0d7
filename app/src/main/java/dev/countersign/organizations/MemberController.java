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
    private final Pages pages;

    MemberController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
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
    List<String> sourcePath(List<Member> members, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, members, Member::namespaceKey));
    }

    @MutationMapping
    MemberPayload memberAdd(@Argument RoleInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Namespace namespace = managed(tx, input.fullPath());
            Role role = grantable(tx, namespace, Role.ofMember(input.role()));
            return new MemberPayload(Members.add(tx, namespace, Users.require(tx, input.username()), role));
        });
    }

    @MutationMapping
    MemberPayload memberUpdate(@Argument RoleInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Namespace namespace = managed(tx, input.fullPath());
            User user = Users.require(tx, input.username());
            grantable(tx, namespace, Members.requireOwn(tx, namespace, user).heldRole());
            Role role = grantable(tx, namespace, Role.ofMember(input.role()));
            return new MemberPayload(Members.setRole(tx, namespace, user, role));
        });
    }

    @MutationMapping
    Done memberRemove(@Argument RemoveInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(caller, tx -> {
            Namespace namespace = managed(tx, input.fullPath());
            User user = Users.require(tx, input.username());
            Member member = Members.requireOwn(tx, namespace, user);
            grantable(tx, namespace, member.heldRole());
            Members.remove(tx, namespace, user, member);
        });
        return new Done();
    }

    private Namespace managed(Tx tx, String fullPath) {
        Namespace namespace = permitted.require(tx, fullPath, Permission.READ_MEMBER);
        authorizer.require(
                tx,
                namespace instanceof Group ? Permission.MANAGE_GROUP_MEMBER : Permission.MANAGE_PROJECT_MEMBER,
                namespace.key());
        return namespace;
    }

    private Role grantable(Tx tx, Namespace namespace, Role role) {
        if (!authorizer.canGrant(tx, role, namespace.key())) {
            throw RefusalException.notAllowed("You cannot give or take the role " + role.key() + " on "
                    + namespace.fullPath() + ": it may do more than you.");
        }
        return role;
    }
}
