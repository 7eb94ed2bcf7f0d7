package dev.countersign.access;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.yaml.snakeyaml.Yaml;

/** The role files as they are written, read apart from the server's own reading of them. */
final class RoleTexts {
    private RoleTexts() {}

    static Set<Permission> of(Role role) {
        Map<String, List<String>> file =
                new Yaml().load(RoleTexts.class.getResourceAsStream("/roles/" + role.key() + ".yml"));
        return file.get("permissions").stream()
                .map(name -> Permission.valueOf(name.toUpperCase(Locale.ROOT)))
                .collect(toSet());
    }
}
