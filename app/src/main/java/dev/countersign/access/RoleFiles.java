package dev.countersign.access;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.io.InputStream;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Component;
import org.yaml.snakeyaml.Yaml;

/** The permissions of each role, as its file lists them. */
@Component
final class RoleFiles {
    private final Map<Role, Set<Permission>> permissions = new EnumMap<>(Role.class);

    RoleFiles() throws IOException {
        for (Role role : Role.values()) {
            permissions.put(role, read(role));
        }
    }

    Set<Permission> permissions(Role role) {
        return requireNonNull(permissions.get(role));
    }

    Set<Role> memberRolesWith(Permission permission) {
        return Role.MEMBER_ROLES.stream()
                .filter(role -> permissions(role).contains(permission))
                .collect(toSet());
    }

    private static Set<Permission> read(Role role) throws IOException {
        try (InputStream in = new ClassPathResource("roles/" + role.key() + ".yml").getInputStream()) {
            Map<String, List<String>> file = new Yaml().load(in);
            return requireNonNull(file.get("permissions")).stream()
                    .map(name -> Permission.valueOf(name.toUpperCase(Locale.ROOT)))
                    .collect(Collectors.toUnmodifiableSet());
        }
    }
}
