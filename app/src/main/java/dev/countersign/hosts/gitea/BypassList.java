package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who may merge past a rule's checks, on a Gitea that has such a list: https://github.com/go-gitea/gitea/pull/36514 */
final class BypassList {
    private static final String ENABLED = "enable_bypass_allowlist";
    private static final String USERS = "bypass_allowlist_usernames";
    private static final String TEAMS = "bypass_allowlist_teams";

    private BypassList() {}

    static String key(String login) {
        return login.toLowerCase(Locale.ROOT);
    }

    /** As {@link HostProtection#bypassers}. No login has a colon. */
    static @Nullable Set<String> entries(Json rule) {
        if (rule.at(ENABLED).isAbsent()) {
            return null;
        }
        if (!rule.at(ENABLED).flag()) {
            return Set.of();
        }
        return Stream.concat(
                        rule.at(USERS).texts().stream().map(BypassList::key),
                        rule.at(TEAMS).texts().stream().map(team -> "team:" + team))
                .collect(toSet());
    }

    /** The settings that leave exactly these on it. */
    static Map<String, Object> of(Set<String> logins) {
        return Map.of(ENABLED, !logins.isEmpty(), USERS, new TreeSet<>(logins), TEAMS, List.of());
    }
}
