package dev.countersign.access;

import static java.util.stream.Collectors.joining;

import graphql.schema.GraphQLEnumType;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The manual's table of permissions, from the role files, the preventions and the schema's descriptions. */
final class PermissionTable {
    private PermissionTable() {}

    static String render(GraphQLEnumType described) {
        StringBuilder page = new StringBuilder("""
                # Permission table

                Generated from the [role files](../app/src/main/resources/roles) by `ops/test -Dtest=GuidelinesTest -Dregenerate`.
                A blocked user holds nothing, a suspended organization only `read_organization`, `export_organization` and `check_push`, and a
                token only what its scope lists. [Permissions](permissions.md) explains the rest.
                """);
        table(
                page,
                "On a group or project",
                described,
                Permission::isHeldOnNamespaces,
                List.of(
                        Role.GUEST,
                        Role.REPORTER,
                        Role.DEVELOPER,
                        Role.MAINTAINER,
                        Role.OWNER,
                        Role.AUDITOR,
                        Role.ORGANIZATION_OWNER));
        table(
                page,
                "In the organization, and on the server",
                described,
                permission -> !permission.isHeldOnNamespaces(),
                List.of(Role.ORGANIZATION_MEMBER, Role.AUDITOR, Role.ORGANIZATION_OWNER, Role.OPERATOR));
        return page.toString();
    }

    private static void table(
            StringBuilder page,
            String title,
            GraphQLEnumType described,
            Predicate<Permission> which,
            List<Role> roles) {
        page.append("\n## ").append(title).append("\n\n| Permission | Allows | ");
        roles.forEach(role -> page.append(role.key().replace('_', ' ')).append(" | "));
        page.append("Prevented by |\n|")
                .append(" --- |".repeat(roles.size() + 3))
                .append('\n');
        Stream.of(Permission.values())
                .filter(which)
                .forEach(permission -> page.append("| `%s` | %s | %s | %s |\n"
                        .formatted(
                                permission.key(),
                                described.getValue(permission.name()).getDescription(),
                                roles.stream()
                                        .map(role -> RoleTexts.of(role).contains(permission) ? "✓" : "")
                                        .collect(joining(" | ")),
                                Stream.of(
                                                Prevention.SERVICE_ACCOUNT,
                                                Prevention.ARCHIVED_PROJECT,
                                                Prevention.POLICY_LOCK)
                                        .filter(prevention -> prevention.covers(permission))
                                        .map(prevention -> prevention
                                                .name()
                                                .toLowerCase(Locale.ROOT)
                                                .replace('_', ' '))
                                        .collect(joining(", ")))));
    }
}
