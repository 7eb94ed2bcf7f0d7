package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.List;
import java.util.Optional;

/** Reads the ways in which a policy points at users, groups, projects and frameworks. */
final class References {
    private static final List<String> KEYS = List.of("id", "full_path", "name");

    private References() {}

    static Optional<Reference> byNumber(Reference.Kind kind, YamlValue value) {
        return value.integer(0, Long.MAX_VALUE).map(number -> new Reference(kind, number, null));
    }

    static Optional<Reference> byName(Reference.Kind kind, YamlValue value) {
        return value.name().map(name -> new Reference(kind, null, name));
    }

    /** An entry such as {@code {id: 5}} or {@code {full_path: acme/shop}}. */
    static Optional<Reference> entry(Reference.Kind kind, YamlValue value) {
        if (!value.isMapping()) {
            value.error("must be written as {id: NUMBER}, {full_path: PATH} or {name: NAME}.");
            return Optional.empty();
        }
        YamlFields entry = value.fields();
        List<String> given =
                KEYS.stream().filter(key -> entry.get(key).isPresent()).toList();
        entry.warnOfOthers();
        if (given.isEmpty()) {
            entry.error("needs the key \"id\", \"full_path\" or \"name\".");
            return Optional.empty();
        }
        String used = given.get(0);
        given.stream().skip(1).forEach(key -> entry.get(key).warn("is ignored, since \"" + used + "\" is given too."));
        return used.equals("id") ? byNumber(kind, entry.get(used)) : byName(kind, entry.get(used));
    }

    /** A list of entries, or GitLab 16's {@code {ids: [1, 2]}}. */
    static List<Reference> list(Reference.Kind kind, YamlValue value) {
        if (!value.isMapping() || !value.fields().keys().contains("ids")) {
            return value.list(item -> entry(kind, item));
        }
        YamlFields older = value.fields();
        older.get("ids").warn("is an older spelling. Write a list such as [{id: 1}, {id: 2}].");
        older.warnOfOthers();
        return older.get("ids").list(id -> byNumber(kind, id));
    }
}
