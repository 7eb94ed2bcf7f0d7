package dev.countersign.organizations;

import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

@Controller
class OrganizationController {
    private static final Logger LOG = LoggerFactory.getLogger(OrganizationController.class);

    record CreateInput(String slug, String name, String ownerUsername) {}

    record CreatePayload(Organization organization, String ownerToken) {}

    record UpdateInput(String name) {}

    record UpdatePayload(Organization organization) {}

    record DeleteInput(String slug) {}

    record OrganizationEntry(String id, String slug) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;
    private final UserTokens tokens;

    OrganizationController(Transactions transactions, Authorizer authorizer, Pages pages, UserTokens tokens) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
        this.tokens = tokens;
    }

    @QueryMapping
    @Nullable
    Organization organization(@ContextValue Caller caller) {
        return authorizer.can(caller, Permission.READ_ORGANIZATION)
                ? transactions.read(caller, Organizations::current)
                : null;
    }

    @QueryMapping
    @Nullable
    PageConnection<OrganizationEntry> organizations(@Arguments PageRequest page, @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.LIST_ORGANIZATION)) {
            return null;
        }
        return pages.query(
                caller,
                page,
                ORGANIZATION_DIRECTORY.ORGANIZATION_ID,
                tx -> tx.sql().selectFrom(ORGANIZATION_DIRECTORY).where(),
                row -> new OrganizationEntry(Ids.global(Organization.TYPE, row.getOrganizationId()), row.getSlug()));
    }

    @MutationMapping
    CreatePayload organizationCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.CREATE_ORGANIZATION);
        return transactions.restructure(Actor.operator(Ids.next()), tx -> {
            Organization organization = Organizations.create(tx, input.slug(), input.name());
            User owner = Users.create(tx, input.ownerUsername(), input.ownerUsername(), Role.ORGANIZATION_OWNER);
            return new CreatePayload(
                    organization, tokens.issue(tx, owner, "first token", null).token());
        });
    }

    @MutationMapping
    UpdatePayload organizationUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.UPDATE_ORGANIZATION);
        return new UpdatePayload(transactions.write(caller, tx -> Organizations.rename(tx, input.name())));
    }

    @MutationMapping
    Done organizationDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.DELETE_ORGANIZATION);
        UUID id = transactions
                .directory(sql -> Organizations.idOf(sql, input.slug()))
                .orElseThrow(NotFoundException::new);
        transactions.restructureAndForget(Actor.operator(id), Organizations::delete);
        LOG.info("The operator deleted organization {} ({})", input.slug(), id);
        return new Done();
    }
}
