package dev.countersign.organizations;

import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Delegation;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

@Controller
class UserController {
    record UserInput(
            String username,
            @Nullable String name,
            @Nullable Role organizationRole,
            @Nullable Boolean distinctPerson) {}

    record BlockInput(String username, @Nullable String reason) {}

    record MergeInput(String username, String into) {}

    record UserPayload(User user) {}

    record BlockPayload(User user, @Nullable String token) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Delegation delegation;
    private final Pages pages;
    private final HostedUsers hostedUsers;
    private final UserMerges merges;

    UserController(
            Transactions transactions,
            Authorizer authorizer,
            Delegation delegation,
            Pages pages,
            HostedUsers hostedUsers,
            UserMerges merges) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.delegation = delegation;
        this.pages = pages;
        this.hostedUsers = hostedUsers;
        this.merges = merges;
    }

    @QueryMapping
    @Nullable
    User currentUser(@ContextValue Caller caller) {
        return user(caller.label(), caller);
    }

    @QueryMapping
    @Nullable
    User user(@Argument String username, @ContextValue Caller caller) {
        return authorizer.can(caller, Permission.READ_USER)
                ? transactions.read(caller, tx -> Users.find(tx, username)).orElse(null)
                : null;
    }

    @QueryMapping
    @Nullable
    PageConnection<User> users(
            @Argument @Nullable Boolean serviceAccount,
            @Argument @Nullable Boolean blocked,
            @Argument @Nullable Boolean hasNamesake,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.READ_USER)) {
            return null;
        }
        Condition which = DSL.and(
                Users.UNMERGED,
                USERS.DELETED_AT.isNull(),
                serviceAccount == null ? DSL.noCondition() : USERS.SERVICE_ACCOUNT.eq(serviceAccount),
                blocked == null
                        ? DSL.noCondition()
                        : DSL.field(USERS.BLOCKED_AT.isNotNull()).eq(blocked),
                hasNamesake == null
                        ? DSL.noCondition()
                        : DSL.field(USERS.NAMESAKE_ID.isNotNull()).eq(hasNamesake));
        return pages.query(
                caller, page, USERS.ID, tx -> tx.sql().selectFrom(USERS).where(which), User::of);
    }

    @BatchMapping
    Map<User, User> namesake(List<User> users, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, users, User::namesakeKey));
    }

    @BatchMapping
    List<List<String>> aliases(List<User> users, @ContextValue Caller caller) {
        Map<UUID, List<Users.Alias>> merged = transactions.read(caller, tx -> Users.mergedInto(tx, users));
        return users.stream()
                .map(user -> merged.getOrDefault(user.key(), List.of()).stream()
                        .map(Users.Alias::username)
                        .toList())
                .toList();
    }

    @MutationMapping
    UserPayload userCreate(@Argument UserInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_USER);
        return new UserPayload(transactions.restructure(
                caller,
                tx -> Users.create(
                        tx, input.username(), requireNonNullElse(input.name(), input.username()), given(tx, input))));
    }

    @MutationMapping
    UserPayload serviceAccountCreate(@Argument UserInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_USER);
        return new UserPayload(transactions.restructure(
                caller,
                tx -> Users.createServiceAccount(
                        tx, input.username(), requireNonNullElse(input.name(), input.username()), given(tx, input))));
    }

    @MutationMapping
    UserPayload userUpdate(@Argument UserInput input, @ContextValue Caller caller) {
        return change(caller, Permission.MANAGE_USER, input.username(), (tx, user) -> {
            Role role = input.organizationRole() == null ? user.organizationRole() : given(tx, input);
            if (role != Role.ORGANIZATION_MEMBER && hostedUsers.isImported(tx, user)) {
                throw RefusalException.conflict(user.username() + " was imported from a Git host, and cannot sign in."
                        + " Give the role to the user whom that person signs in as.");
            }
            UserChanges.update(tx, user, requireNonNullElse(input.name(), user.name()), role);
            if (Boolean.TRUE.equals(input.distinctPerson())) {
                authorizer.require(caller, Permission.LINK_USER);
                UserChanges.confirmDistinct(tx, user);
            }
        });
    }

    @MutationMapping
    BlockPayload userBlock(@Argument BlockInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.BLOCK_USER);
        return transactions.restructure(caller, tx -> {
            User user = changeable(tx, input.username());
            // Or an owner whose tokens all came from the first one could never block that one.
            UUID issuer = caller.credential().issuedBy();
            String token = issuer != null
                            && !user.blocked()
                            && !user.key().equals(caller.userId())
                            && Users.isAmong(tx, user.key(), List.of(issuer))
                    ? UserTokens.replaceWithOwn(tx, caller, Users.get(tx, caller.userId()))
                    : null;
            UserChanges.block(tx, user, requireNonNullElse(input.reason(), ""));
            return new BlockPayload(Users.get(tx, user.key()), token);
        });
    }

    @MutationMapping
    UserPayload userUnblock(@Argument BlockInput input, @ContextValue Caller caller) {
        return change(caller, Permission.BLOCK_USER, input.username(), UserChanges::unblock);
    }

    @MutationMapping
    UserPayload userMerge(@Argument MergeInput input, @ContextValue Caller caller) {
        return change(caller, Permission.LINK_USER, input.into(), (tx, into) -> {
            // The one gets every role of the other, wherever it is held.
            delegation.requireMayGive(tx, Role.ORGANIZATION_OWNER);
            merges.merge(tx, Users.require(tx, input.username()), into);
        });
    }

    @MutationMapping
    Done userDelete(@Argument UserInput input, @ContextValue Caller caller) {
        change(caller, Permission.MANAGE_USER, input.username(), (tx, user) -> {
            if (hostedUsers.hasHostAccount(tx, user)) {
                throw RefusalException.conflict(user.username() + " has an account on a Git host, and would come back."
                        + " Block them, or remove their access on the host.");
            }
            UserChanges.delete(tx, user);
        });
        return new Done();
    }

    private UserPayload change(Caller caller, Permission permission, String username, BiConsumer<Tx, User> change) {
        authorizer.require(caller, permission);
        return transactions.restructure(caller, tx -> {
            User user = changeable(tx, username);
            change.accept(tx, user);
            return new UserPayload(Users.get(tx, user.key()));
        });
    }

    private User changeable(Tx tx, String username) {
        User user = Users.find(tx, username).orElseThrow(NotFoundException::new);
        requireMayGiveOrTake(tx, user.organizationRole());
        return user;
    }

    private Role given(Tx tx, UserInput input) {
        Role role = requireNonNullElse(input.organizationRole(), Role.ORGANIZATION_MEMBER);
        requireMayGiveOrTake(tx, role);
        return role;
    }

    /** Being a member is what every user has, and no grant. */
    private void requireMayGiveOrTake(Tx tx, Role role) {
        if (role != Role.ORGANIZATION_MEMBER) {
            delegation.requireMayGive(tx, role);
        }
    }
}
