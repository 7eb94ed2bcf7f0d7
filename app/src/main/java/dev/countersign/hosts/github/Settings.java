package dev.countersign.hosts.github;

import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccess.Level;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostProperty;
import dev.countersign.hosts.rest.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Who may use a repository, and its custom properties. */
final class Settings {
    private static final List<Map.Entry<String, Level>> HIGHEST_FIRST = List.of(
            Map.entry("admin", Level.ADMIN),
            Map.entry("maintain", Level.MAINTAIN),
            Map.entry("push", Level.WRITE),
            Map.entry("triage", Level.TRIAGE),
            Map.entry("pull", Level.READ));

    private Settings() {}

    /**
     * GitHub's list of collaborators has each person's highest permission from every source: the base permission, teams,
     * organization roles and direct grants.
     */
    static HostAccess access(Repo repo) {
        return read(repo, "all");
    }

    /** Those who have a grant of their own. Each still shows with their highest permission. */
    static HostAccess grants(Repo repo) {
        return read(repo, "direct");
    }

    private static HostAccess read(Repo repo, String affiliation) {
        Map<String, Level> teams = new LinkedHashMap<>();
        for (Json team : repo.list("/teams", Need.ADMINISTRATION, Json::id)) {
            level(team).ifPresent(level -> teams.put(team.id(), level));
        }
        Map<HostAccount, Level> accounts = new LinkedHashMap<>();
        for (Json user : repo.list("/collaborators?affiliation=" + affiliation, Need.METADATA, Json::id)) {
            level(user).ifPresent(level -> accounts.put(Accounts.read(user), level));
        }
        return new HostAccess(teams, accounts);
    }

    static List<HostProperty> properties(Repo repo) {
        return repo.read("/properties/values", Need.METADATA).list().stream()
                .filter(property -> !property.at("value").isAbsent())
                .map(property -> {
                    Json value = property.at("value");
                    boolean multiple = value.node().isArray();
                    return new HostProperty(
                            property.at("property_name").text(),
                            multiple ? value.texts() : List.of(value.textOrEmpty()),
                            multiple);
                })
                .toList();
    }

    /** The flags show the base of a custom role, whose name says nothing. */
    private static Optional<Level> level(Json holder) {
        Predicate<String> has = name -> holder.at("permissions").isAbsent()
                ? holder.at("permission").textOrEmpty().equals(name)
                : holder.at("permissions").at(name).node().asBoolean(false);
        return HIGHEST_FIRST.stream()
                .filter(entry -> has.test(entry.getKey()))
                .map(Map.Entry::getValue)
                .findFirst();
    }
}
