package dev.countersign.identity;

import static dev.countersign.db.Tables.GROUP_MAPPINGS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.CustomRoles;
import dev.countersign.organizations.GivenRoles;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class GroupMappingController {
    record CreateInput(String identityProviderId, String claimValue, String fullPath, String role) {}

    record CreatePayload(GroupMapping groupMapping) {}

    record DeleteInput(String id) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final GivenRoles roles;
    private final Pages pages;

    GroupMappingController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            GivenRoles roles,
            Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.roles = roles;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<GroupMapping> groupMappings(
            IdentityProvider provider, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                GROUP_MAPPINGS.ID,
                tx -> tx.sql().selectFrom(GROUP_MAPPINGS).where(GROUP_MAPPINGS.PROVIDER_ID.eq(provider.key())),
                GroupMapping::of);
    }

    @BatchMapping
    List<String> fullPath(List<GroupMapping> mappings, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, mappings, GroupMapping::namespaceKey));
    }

    @BatchMapping
    List<String> role(List<GroupMapping> mappings, @ContextValue Caller caller) {
        return transactions.read(
                caller,
                tx -> CustomRoles.names(
                        tx, mappings.stream().map(GroupMapping::givenRole).toList()));
    }

    @MutationMapping
    CreatePayload groupMappingCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_IDENTITY_PROVIDER);
        return transactions.restructure(caller, tx -> {
            IdentityProvider provider =
                    IdentityProviders.get(tx, Ids.parse(IdentityProvider.TYPE, input.identityProviderId()));
            Namespace namespace = permitted.require(tx, input.fullPath(), Permission.MANAGE_GROUP_MEMBER);
            return new CreatePayload(GroupMappings.create(
                    tx, provider, input.claimValue(), namespace, roles.named(tx, namespace, input.role())));
        });
    }

    @MutationMapping
    Done groupMappingDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_IDENTITY_PROVIDER);
        transactions.restructureAndForget(caller, tx -> {
            GroupMapping mapping = tx.sql()
                    .fetchOptional(GROUP_MAPPINGS, GROUP_MAPPINGS.ID.eq(Ids.parse(GroupMapping.TYPE, input.id())))
                    .map(GroupMapping::of)
                    .orElseThrow(NotFoundException::new);
            roles.requireMayGiveOrTake(tx, mapping.namespaceKey(), mapping.givenRole());
            GroupMappings.delete(tx, mapping);
        });
        return new Done();
    }
}
