package dev.countersign.organizations;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Delegation;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.access.RoleFiles;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

@Controller
class RoleController {
    record RoleDefinition(
            String name,
            String description,
            List<Permission> permissions,
            boolean organizationWide,
            @Nullable String baseRole,
            @Nullable Long number) {}

    record CreateInput(
            String name,
            String description,
            String baseRole,
            Set<Permission> permissions,
            @Nullable Integer number) {}

    record UpdateInput(
            String name,
            @Nullable String newName,
            @Nullable String description,
            @Nullable Set<Permission> permissions) {}

    record DeleteInput(String name) {}

    record RolePayload(RoleDefinition role) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Delegation delegation;
    private final RoleFiles files;
    private final Pages pages;

    RoleController(
            Transactions transactions, Authorizer authorizer, Delegation delegation, RoleFiles files, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.delegation = delegation;
        this.files = files;
        this.pages = pages;
    }

    @QueryMapping
    @Nullable
    PageConnection<RoleDefinition> roles(@Arguments PageRequest page, @ContextValue Caller caller) {
        return authorizer.can(caller, Permission.READ_ROLE) ? pages.list(page, all(caller)) : null;
    }

    @QueryMapping
    @Nullable
    RoleDefinition role(@Argument String name, @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.READ_ROLE)) {
            return null;
        }
        return all(caller).stream()
                .filter(role -> role.name().equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }

    @MutationMapping
    RolePayload customRoleCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_CUSTOM_ROLE);
        Role base = Role.named(input.baseRole())
                .filter(Role.MEMBER_ROLES::contains)
                .orElseThrow(() -> RefusalException.invalid("baseRole must be one of: "
                        + Role.MEMBER_ROLES.stream().map(Role::key).collect(joining(", ")) + "."));
        return transactions.restructure(
                caller,
                tx -> save(
                        tx,
                        new CustomRole(
                                Ids.next(),
                                CustomRoles.nextNumber(tx, input.number()),
                                Inputs.name("name", input.name()),
                                Inputs.description(input.description()),
                                base,
                                input.permissions()),
                        "create"));
    }

    @MutationMapping
    RolePayload customRoleUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_CUSTOM_ROLE);
        return transactions.restructure(caller, tx -> {
            CustomRole old = custom(tx, input.name());
            return save(
                    tx,
                    new CustomRole(
                            old.key(),
                            old.number(),
                            Inputs.name("newName", requireNonNullElse(input.newName(), old.name())),
                            Inputs.description(requireNonNullElse(input.description(), old.description())),
                            old.base(),
                            requireNonNullElse(input.permissions(), old.added())),
                    "update");
        });
    }

    @MutationMapping
    Done customRoleDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_CUSTOM_ROLE);
        transactions.restructureAndForget(caller, tx -> CustomRoles.delete(tx, custom(tx, input.name())));
        return new Done();
    }

    private RolePayload save(Tx tx, CustomRole role, String verb) {
        role.added().stream()
                .filter(permission -> !permission.isHeldOnNamespaces())
                .findFirst()
                .ifPresent(permission -> {
                    throw RefusalException.invalid(permission.key()
                            + " is not held on a group or project. A custom role can have what the role owner has.");
                });
        delegation.requireMayGive(tx, role.name(), files.composed(role.base(), role.added()), null);
        CustomRoles.save(tx, role, verb);
        return new RolePayload(definition(role));
    }

    private static CustomRole custom(Tx tx, String name) {
        if (Role.named(name).isPresent()) {
            throw RefusalException.invalid(Inputs.quote(name) + " is built in, and cannot be changed.");
        }
        return CustomRoles.find(tx, name).orElseThrow(NotFoundException::new);
    }

    private List<RoleDefinition> all(Caller caller) {
        Stream<RoleDefinition> builtIn = Stream.of(Role.values())
                .filter(role -> role != Role.OPERATOR)
                .map(role -> new RoleDefinition(
                        role.key(),
                        files.description(role),
                        files.permissions(role).stream().sorted().toList(),
                        !Role.MEMBER_ROLES.contains(role),
                        null,
                        null));
        List<CustomRole> custom = transactions.read(caller, tx -> CustomRoles.all(tx, DSL.noCondition()));
        return Stream.concat(builtIn, custom.stream().map(this::definition)).toList();
    }

    private RoleDefinition definition(CustomRole role) {
        return new RoleDefinition(
                role.name(),
                role.description(),
                List.copyOf(files.composed(role.base(), role.added())),
                false,
                role.base().key(),
                role.number());
    }
}
