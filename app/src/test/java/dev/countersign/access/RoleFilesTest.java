package dev.countersign.access;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoleFilesTest {
    @Test
    void everyPermissionIsGrantedBySomeRole() throws IOException {
        RoleFiles files = new RoleFiles();

        assertThat(Stream.of(Role.values())
                        .flatMap(role -> files.permissions(role).stream())
                        .collect(toSet()))
                .containsExactlyInAnyOrder(Permission.values());
    }

    /** Someone with several roles is said to have the highest, which holds only if each includes the one below. */
    @Test
    void eachMemberRoleIncludesTheOneBelow() throws IOException {
        RoleFiles files = new RoleFiles();
        Set<Permission> below = Set.of();
        for (Role role : Stream.concat(Role.MEMBER_ROLES.stream(), Stream.of(Role.ORGANIZATION_OWNER))
                .toList()) {
            assertThat(files.permissions(role))
                    .as(role.key())
                    .containsAll(below)
                    .hasSizeGreaterThan(below.size());
            below = files.permissions(role);
        }
    }
}
