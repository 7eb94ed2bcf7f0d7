package dev.countersign.access;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Component;
import org.yaml.snakeyaml.Yaml;

/** The built-in roles, as their files under {@code roles/} define them. */
@Component
public final class RoleFiles {
    private record Definition(String description, Set<Permission> permissions) {}

    private final Map<Role, Definition> definitions = new EnumMap<>(Role.class);

    RoleFiles() throws IOException {
        for (Role role : Role.values()) {
            definitions.put(role, read(role));
        }
    }

    public Set<Permission> permissions(Role role) {
        return requireNonNull(definitions.get(role)).permissions();
    }

    public String description(Role role) {
        return requireNonNull(definitions.get(role)).description();
    }

    /** What a custom role grants. */
    public Set<Permission> composed(Role base, Set<Permission> added) {
        Set<Permission> all = new TreeSet<>(permissions(base));
        all.addAll(added);
        return all;
    }

    List<Role> memberRolesWith(Permission permission) {
        return Role.MEMBER_ROLES.stream()
                .filter(role -> permissions(role).contains(permission))
                .toList();
    }

    private static Definition read(Role role) throws IOException {
        try (InputStream in = new ClassPathResource("roles/" + role.key() + ".yml").getInputStream()) {
            Map<String, Object> file = new Yaml().load(in);
            return new Definition(
                    (String) requireNonNull(file.get("description")),
                    ((List<?>) requireNonNull(file.get("permissions")))
                            .stream()
                                    .map(name ->
                                            Permission.valueOf(name.toString().toUpperCase(Locale.ROOT)))
                                    .collect(Collectors.toUnmodifiableSet()));
        }
    }
}
