package dev.countersign.organizations;

import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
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
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

@Controller
class UserController {
    record UserInput(
            String username,
            @Nullable String name,
            @Nullable Role organizationRole) {}

    record UserPayload(User user) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;
    private final HostedUsers hostedUsers;

    UserController(Transactions transactions, Authorizer authorizer, Pages pages, HostedUsers hostedUsers) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
        this.hostedUsers = hostedUsers;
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
    PageConnection<User> users(@Arguments PageRequest page, @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.READ_USER)) {
            return null;
        }
        return pages.query(
                caller, page, USERS.ID, tx -> tx.sql().selectFrom(USERS).where(USERS.DELETED_AT.isNull()), User::of);
    }

    @MutationMapping
    UserPayload userCreate(@Argument UserInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_USER);
        return new UserPayload(transactions.restructure(
                caller,
                tx -> Users.create(
                        tx,
                        input.username(),
                        requireNonNullElse(input.name(), input.username()),
                        requireNonNullElse(input.organizationRole(), Role.ORGANIZATION_MEMBER))));
    }

    @MutationMapping
    UserPayload userUpdate(@Argument UserInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_USER);
        return new UserPayload(transactions.restructure(caller, tx -> {
            User user = Users.find(tx, input.username()).orElseThrow(NotFoundException::new);
            if (input.organizationRole() == Role.ORGANIZATION_OWNER) {
                refuseImported(tx, user, "cannot own the organization, since nobody can call the API as them");
            }
            return Users.update(
                    tx,
                    user,
                    requireNonNullElse(input.name(), user.name()),
                    requireNonNullElse(input.organizationRole(), user.organizationRole()));
        }));
    }

    @MutationMapping
    Done userDelete(@Argument UserInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_USER);
        transactions.restructureAndForget(caller, tx -> {
            User user = Users.find(tx, input.username()).orElseThrow(NotFoundException::new);
            refuseImported(tx, user, "would come back. Remove their access on the host instead");
            Users.delete(tx, user);
        });
        return new Done();
    }

    private void refuseImported(Tx tx, User user, String consequence) {
        if (hostedUsers.hasHostAccount(tx, user)) {
            throw RefusalException.conflict(
                    user.username() + " mirrors an account on a Git host and " + consequence + ".");
        }
    }
}
