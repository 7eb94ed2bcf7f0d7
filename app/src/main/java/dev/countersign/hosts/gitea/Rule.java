package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One branch protection rule, and the settings that change it without loosening it. */
record Rule(Dialect dialect, StatusContext ours, Json json) {
    private static final Pattern GLOB_SYNTAX = Pattern.compile("[*?\\\\\\[\\]{}]");
    static final String CONTEXTS = "status_check_contexts";
    private static final String PUSH = "enable_push";
    private static final String PUSH_LIST = "enable_push_whitelist";
    private static final String UNPROTECTED = "unprotected_file_patterns";
    static final String CHECKS = "enable_status_check";
    private static final String FORCE_PUSH = "enable_force_push";
    private static final List<String> RESTRICTIONS = List.of(
            "block_on_rejected_reviews",
            "block_on_official_review_requests",
            "block_on_outdated_branch",
            "dismiss_stale_approvals",
            "ignore_stale_approvals",
            "require_signed_commits");
    private static final Map<String, List<String>> ALLOW_LISTS = Map.of(
            "enable_merge_whitelist", List.of("merge_whitelist_usernames", "merge_whitelist_teams"),
            "enable_approvals_whitelist", List.of("approvals_whitelist_username", "approvals_whitelist_teams"));

    // Either host drops the other's settings without a word.
    Rule {
        if (json.at(dialect.bindsAdmins()).isAbsent()
                && !json.at(dialect.other().bindsAdmins()).isAbsent()) {
            throw dialect.wrongKind();
        }
    }

    /** Gitea reads both rule names and required contexts as globs. This one matches only the text itself. */
    static String literal(String text) {
        return GLOB_SYNTAX.matcher(text).replaceAll("\\\\$0");
    }

    static boolean isPlain(String name) {
        return !GLOB_SYNTAX.matcher(name).find();
    }

    String name() {
        return json.at("rule_name").text();
    }

    long priority() {
        return json.at("priority").number();
    }

    /** A name without glob syntax matches in any case, so a second rule for "Main" would capture "main" too. */
    boolean isExactlyFor(String branch) {
        return isPlain(branch) ? name().equalsIgnoreCase(branch) : name().equals(literal(branch));
    }

    HostProtection describe() {
        boolean gated = is(dialect.bindsAdmins())
                && required().stream().filter(ours::isOurs).distinct().toList().equals(List.of(context(name())));
        String statusFor = required().stream()
                .filter(ours::isOurs)
                .findFirst()
                .map(context -> context.equals(context(name()))
                        ? name()
                        : ours.subjectOf(context).replaceAll("\\\\(.)", "$1"))
                .orElse(null);
        boolean forcePushes = dialect.canAllowForcePushes() && is(PUSH) && is(FORCE_PUSH);
        return new HostProtection(name(), forcePushes, gated, statusFor, pushes(), pushers(), BypassList.entries(json));
    }

    /** Without an entry the list would ask that every status pass, so then it is turned off. */
    Map<String, Object> release() {
        List<String> others = json.at(CONTEXTS).texts().stream()
                .filter(context -> !ours.isOurs(context))
                .toList();
        return Map.of(CHECKS, is(CHECKS) && !others.isEmpty(), CONTEXTS, others);
    }

    Map<String, Object> restrict(Set<String> logins) {
        boolean anyWriter = pushes() == HostProtection.Pushes.ANY_WRITER;
        List<String> kept = logins.stream()
                .filter(login -> anyWriter || pushers().contains(login))
                .sorted()
                .toList();
        Map<String, Object> settings = new HashMap<>(Map.of(PUSH, !kept.isEmpty(), UNPROTECTED, ""));
        if (kept.isEmpty()) {
            settings.putAll(noForcePushes(dialect));
        } else {
            settings.putAll(Map.of(
                    PUSH_LIST,
                    true,
                    "push_whitelist_usernames",
                    kept,
                    "push_whitelist_teams",
                    List.of(),
                    "push_whitelist_deploy_keys",
                    false));
        }
        return settings;
    }

    private HostProtection.Pushes pushes() {
        if (is(PUSH) && !is(PUSH_LIST)) {
            return HostProtection.Pushes.ANY_WRITER;
        }
        boolean listed = is(PUSH)
                && (is("push_whitelist_deploy_keys")
                        || !json.at("push_whitelist_teams").list().isEmpty());
        return listed || !json.at(UNPROTECTED).textOrEmpty().isBlank()
                ? HostProtection.Pushes.SOME
                : HostProtection.Pushes.NOBODY;
    }

    private Set<String> pushers() {
        return is(PUSH) && is(PUSH_LIST)
                ? json.at("push_whitelist_usernames").texts().stream()
                        .map(login -> login.toLowerCase(Locale.ROOT))
                        .collect(toSet())
                : Set.of();
    }

    static Map<String, Object> narrow(Dialect dialect, boolean toItsList, boolean withoutForce) {
        Map<String, Object> settings = new HashMap<>();
        if (toItsList) {
            settings.putAll(Map.of(PUSH, true, PUSH_LIST, true));
        }
        if (withoutForce) {
            settings.putAll(noForcePushes(dialect));
        }
        return settings;
    }

    /** The settings of a new rule. */
    static Map<String, Object> fresh(Dialect dialect, boolean openToWriters) {
        Map<String, Object> settings = new HashMap<>(noForcePushes(dialect));
        settings.put(PUSH, openToWriters);
        return settings;
    }

    private static Map<String, Object> noForcePushes(Dialect dialect) {
        return dialect.canAllowForcePushes() ? Map.of(FORCE_PUSH, false) : Map.of();
    }

    /** Those that were switched off before we came. Where ours is among them, switching them off was drift. */
    List<String> dormantChecks() {
        List<String> listed = json.at(CONTEXTS).texts();
        return is(CHECKS) || listed.stream().anyMatch(ours::isOurs) ? List.of() : listed;
    }

    Map<String, Object> gate() {
        List<String> contexts =
                new ArrayList<>(is(CHECKS) ? required() : json.at(CONTEXTS).texts());
        contexts.removeAll(dormantChecks());
        return Map.of(CHECKS, true, dialect.bindsAdmins(), true, CONTEXTS, withOurs(contexts, name()));
    }

    /**
     * Only the first matching rule applies, so one that goes ahead of this rule has to repeat what this rule asks.
     *
     * @param successor its present settings, if it exists
     */
    Map<String, Object> handOver(String name, @Nullable Rule successor) {
        List<Rule> both = successor == null ? List.of(this) : List.of(this, successor);
        Map<String, Object> settings = new HashMap<>();
        Stream.concat(RESTRICTIONS.stream(), Stream.of(dialect.bindsAdmins()))
                .filter(this::is)
                .forEach(restriction -> settings.put(restriction, true));
        ALLOW_LISTS.forEach((enabled, lists) -> {
            if (is(enabled)) {
                settings.put(enabled, true);
                lists.forEach(list -> settings.put(list, json.at(list).texts()));
            }
        });
        settings.put(
                "required_approvals",
                both.stream()
                        .mapToLong(rule -> rule.json.at("required_approvals").number())
                        .max()
                        .orElse(0));
        settings.put(
                "protected_file_patterns",
                both.stream()
                        .map(rule -> rule.json.at("protected_file_patterns").textOrEmpty())
                        .filter(patterns -> !patterns.isEmpty())
                        .distinct()
                        .collect(joining(";")));
        settings.put(UNPROTECTED, "");
        List<String> contexts = both.stream()
                .flatMap(rule -> rule.required().stream())
                .distinct()
                .toList();
        if (!contexts.isEmpty()) {
            settings.put(CHECKS, true);
            settings.put(CONTEXTS, contexts.stream().anyMatch(ours::isOurs) ? withOurs(contexts, name) : contexts);
        }
        return settings;
    }

    /** An empty list asks that every status pass. Once it has an entry, only "*" still says so. */
    List<String> required() {
        if (!is(CHECKS)) {
            return List.of();
        }
        List<String> contexts = json.at(CONTEXTS).texts();
        return contexts.isEmpty() ? List.of("*") : contexts;
    }

    /** A renamed branch takes its rule along. Nobody would post the old name's context again, so it goes. */
    private List<String> withOurs(List<String> contexts, String rule) {
        return Stream.concat(contexts.stream().filter(context -> !ours.isOurs(context)), Stream.of(context(rule)))
                .toList();
    }

    private String context(String rule) {
        return literal(ours.of(rule));
    }

    private boolean is(String setting) {
        return json.at(setting).flag();
    }
}
