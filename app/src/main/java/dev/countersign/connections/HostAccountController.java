package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Delegation;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class HostAccountController {
    private static final int MAX_LINKS = 500;

    record Link(@Nullable String login, @Nullable String accountId, String username) {}

    record LinkInput(String hostConnectionId, List<Link> links) {}

    record LinkPayload(List<KnownAccount> hostAccounts) {}

    record UnlinkInput(String id) {}

    record UnlinkPayload(KnownAccount hostAccount) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Delegation delegation;
    private final AccountLinks links;
    private final Pages pages;

    HostAccountController(
            Transactions transactions, Authorizer authorizer, Delegation delegation, AccountLinks links, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.delegation = delegation;
        this.links = links;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<KnownAccount> accounts(
            HostConnection connection,
            @Argument @Nullable Boolean linked,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return list(
                caller,
                page,
                HOST_ACCOUNTS
                        .CONNECTION_ID
                        .eq(connection.key())
                        .and(
                                linked == null
                                        ? DSL.noCondition()
                                        : DSL.field(KnownAccount.LINKED).eq(linked)));
    }

    @SchemaMapping
    PageConnection<KnownAccount> hostAccounts(User user, @Arguments PageRequest page, @ContextValue Caller caller) {
        return list(caller, page, USERS.PERSON_ID.eq(user.key()));
    }

    @BatchMapping(typeName = KnownAccount.TYPE)
    List<User> user(List<KnownAccount> accounts, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, accounts, KnownAccount::importedKey));
    }

    @MutationMapping
    LinkPayload hostAccountsLink(@Argument LinkInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.LINK_USER);
        return transactions.restructure(caller, tx -> {
            // The user gets every role of the account, wherever it is held.
            delegation.requireMayGive(tx, Role.ORGANIZATION_OWNER);
            HostConnection connection =
                    HostConnections.get(tx, Ids.parse(HostConnection.TYPE, input.hostConnectionId()));
            if (input.links().size() > MAX_LINKS) {
                throw new RefusalException(
                        RefusalException.Code.LIMIT_EXCEEDED, "Link at most " + MAX_LINKS + " at a time.");
            }
            List<KnownAccount> linked = new ArrayList<>();
            List<RefusalException.Problem> problems = new ArrayList<>();
            for (Link link : input.links()) {
                try {
                    linked.add(
                            links.link(tx, account(tx, connection, link), Users.require(tx, link.username()), "owner"));
                } catch (RefusalException e) {
                    problems.addAll(e.problems());
                }
            }
            if (!problems.isEmpty()) {
                throw new RefusalException(problems);
            }
            return new LinkPayload(linked);
        });
    }

    @MutationMapping
    UnlinkPayload hostAccountUnlink(@Argument UnlinkInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.LINK_USER);
        return new UnlinkPayload(transactions.restructure(
                caller,
                tx -> AccountLinks.unlink(
                        tx,
                        KnownAccount.find(tx, HOST_ACCOUNTS.USER_ID.eq(Ids.parse(KnownAccount.TYPE, input.id())))
                                .orElseThrow(NotFoundException::new))));
    }

    private PageConnection<KnownAccount> list(Caller caller, PageRequest page, Condition which) {
        return pages.query(caller, page, HOST_ACCOUNTS.USER_ID, tx -> KnownAccount.select(tx, which), KnownAccount::of);
    }

    private static KnownAccount account(Tx tx, HostConnection connection, Link link) {
        if ((link.login() == null) == (link.accountId() == null)) {
            throw RefusalException.invalid(
                    "Give exactly one of login and accountId for " + Inputs.quote(link.username()) + ".");
        }
        String named = requireNonNullElse(link.login(), link.accountId());
        Condition which = link.login() == null
                ? HOST_ACCOUNTS.EXTERNAL_ID.eq(named)
                : HOST_ACCOUNTS.LOGIN_KEY.eq(named.toLowerCase(Locale.ROOT));
        return KnownAccount.find(
                        tx, HOST_ACCOUNTS.CONNECTION_ID.eq(connection.key()).and(which))
                .orElseThrow(() -> RefusalException.invalid(
                        "No account " + Inputs.quote(named) + " has been imported from " + connection.baseUrl() + "."));
    }
}
