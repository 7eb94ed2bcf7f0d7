package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A ruleset's bypass list. We allow only single accounts on ours, and only in pull requests, so that none can push. */
final class BypassActors {
    static final String FIELD = "bypass_actors";

    private BypassActors() {}

    /** As {@link HostProtection#bypassers}. The list is hidden from whoever may not edit the ruleset, and then null. */
    static @Nullable Set<String> entries(Json ruleset) {
        return ruleset.at(FIELD).node().isArray()
                ? ruleset.at(FIELD).list().stream().map(BypassActors::entry).collect(toSet())
                : null;
    }

    static boolean isAccount(String entry) {
        return entry.matches("[0-9]+");
    }

    /** The list that has the accounts among these entries, and nobody else. */
    static List<Map<String, Object>> of(Set<String> entries) {
        return entries.stream()
                .filter(BypassActors::isAccount)
                .sorted()
                .map(id -> Map.<String, Object>of(
                        "actor_type", "User", "actor_id", Long.parseLong(id), "bypass_mode", "pull_request"))
                .toList();
    }

    /** Its type, and its id if it has one. */
    static String name(Json actor) {
        Json id = actor.at("actor_id");
        return actor.at("actor_type").text() + (id.isAbsent() ? "" : " " + id.number());
    }

    static String mode(Json actor) {
        return actor.at("bypass_mode").isAbsent()
                ? "always"
                : actor.at("bypass_mode").text();
    }

    private static String entry(Json actor) {
        return actor.at("actor_type").text().equals("User") && mode(actor).equals("pull_request")
                ? Long.toString(actor.at("actor_id").number())
                : name(actor) + " " + mode(actor);
    }
}
