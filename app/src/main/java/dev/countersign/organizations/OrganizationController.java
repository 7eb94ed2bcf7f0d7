package dev.countersign.organizations;

import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.access.TokenScope;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class OrganizationController {
    private static final Logger LOG = LoggerFactory.getLogger(OrganizationController.class);

    record CreateInput(String slug, String name, String ownerUsername) {}

    record CreatePayload(Organization organization, String ownerToken) {}

    record UpdateInput(
            @Nullable String name,
            @Nullable List<String> corsOrigins,
            @Nullable Boolean passSkippedPolicyBotFiles) {}

    record UpdatePayload(Organization organization) {}

    record DeleteInput(String slug, boolean force) {}

    record SuspendInput(String slug, @Nullable String reason) {}

    record WarningPayload(List<String> warnings) {}

    record OrganizationEntry(UUID key, String slug) {
        public String id() {
            return Ids.global(Organization.TYPE, key);
        }
    }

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
                row -> new OrganizationEntry(row.getOrganizationId(), row.getSlug()));
    }

    @SchemaMapping
    boolean suspended(OrganizationEntry entry) {
        return transactions.read(
                Actor.operator(entry.key()),
                tx -> tx.sql().fetchExists(ORGANIZATIONS, ORGANIZATIONS.SUSPENDED_AT.isNotNull()));
    }

    @MutationMapping
    CreatePayload organizationCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.CREATE_ORGANIZATION);
        return transactions.restructure(Actor.operator(Ids.next()), tx -> {
            Organization organization = Organizations.create(tx, input.slug(), input.name());
            User owner = Users.create(tx, input.ownerUsername(), input.ownerUsername(), Role.ORGANIZATION_OWNER);
            return new CreatePayload(
                    organization,
                    tokens.issue(tx, owner, "first token", TokenScope.UNLIMITED, null)
                            .token());
        });
    }

    @MutationMapping
    UpdatePayload organizationUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.UPDATE_ORGANIZATION);
        return new UpdatePayload(transactions.restructure(
                caller,
                tx -> Organizations.update(tx, input.name(), input.corsOrigins(), input.passSkippedPolicyBotFiles())));
    }

    @MutationMapping
    WarningPayload organizationSuspend(@Argument SuspendInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.SUSPEND_ORGANIZATION);
        List<String> warnings = new ArrayList<>();
        transactions.writeAndForget(operatorOf(input.slug()), tx -> {
            Organizations.setSuspended(tx, /* suspended= */ true, requireNonNullElse(input.reason(), ""));
            tx.publish(new Organizations.Suspended(tx, warnings));
        });
        return new WarningPayload(warnings);
    }

    @MutationMapping
    Done organizationResume(@Argument SuspendInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.SUSPEND_ORGANIZATION);
        transactions.writeAndForget(
                operatorOf(input.slug()), tx -> Organizations.setSuspended(tx, /* suspended= */ false, ""));
        return new Done();
    }

    @MutationMapping
    WarningPayload organizationDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.DELETE_ORGANIZATION);
        Actor operator = operatorOf(input.slug());
        List<String> warnings = transactions.restructure(operator, tx -> Organizations.delete(tx, input.force()));
        LOG.info("The operator deleted organization {} ({})", input.slug(), operator.organizationId());
        warnings.forEach(warning -> LOG.warn("Left by organization {}: {}", input.slug(), warning));
        return new WarningPayload(warnings);
    }

    private Actor operatorOf(String slug) {
        return Actor.operator(
                transactions.directory(sql -> Organizations.idOf(sql, slug)).orElseThrow(NotFoundException::new));
    }
}
