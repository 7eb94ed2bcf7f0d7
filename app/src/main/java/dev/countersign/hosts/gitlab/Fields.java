package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Optional;

/** Reads what GitLab leaves out or sets to null, depending on its version and tier. */
final class Fields {
    private Fields() {}

    static boolean isTrue(Json flag) {
        return !flag.isAbsent() && flag.flag();
    }

    static Optional<Json> present(Json value) {
        return value.isAbsent() ? Optional.empty() : Optional.of(value);
    }

    static Optional<String> id(Json number) {
        return present(number).map(found -> Long.toString(found.number()));
    }

    static List<Json> list(Json items) {
        return items.isAbsent() ? List.of() : items.list();
    }
}
