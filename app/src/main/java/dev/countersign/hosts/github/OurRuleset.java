package dev.countersign.hosts.github;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The ruleset that we keep for one branch. It is named like the status that it requires. */
final class OurRuleset {
    private static final String CHECKS = "required_status_checks";
    private static final Map<String, Object> NO_REVIEWS = Map.of(
            "required_approving_review_count", 0,
            "dismiss_stale_reviews_on_push", false,
            "require_code_owner_review", false,
            "require_last_push_approval", false,
            "required_review_thread_resolution", false);

    private final Contexts contexts;
    private final String branch;
    private final boolean inForce;
    private final @Nullable Set<String> bypassers;
    private final Map<String, ObjectNode> rules = new TreeMap<>();

    /** @param stored null for one that is yet to be made */
    OurRuleset(Contexts contexts, String branch, @Nullable Json stored) {
        this.contexts = contexts;
        this.branch = branch;
        this.bypassers = stored == null ? null : BypassActors.entries(stored);
        this.inForce = stored != null
                && isActiveOn(stored, branch)
                && bypassers != null
                && bypassers.stream().allMatch(BypassActors::isAccount);
        if (stored != null && !stored.at("rules").isAbsent()) {
            for (Json rule : stored.at("rules").list()) {
                rules.put(rule.at("type").text(), (ObjectNode) rule.node().deepCopy());
            }
        }
    }

    /** Git allows none of these characters in a branch's name. GitHub's patterns know no backslash, hence the brackets. */
    static String pattern(String branch) {
        return "refs/heads/" + branch.replaceAll("[*?\\[]", "[$0]");
    }

    /** Null if it is yet to be made, or its list is hidden from us. */
    @Nullable
    Set<String> bypassers() {
        return bypassers;
    }

    /** Whether the rule binds everyone on the branch, but for the {@link #bypassers} in their pull requests. */
    boolean enforces(String type) {
        return inForce && rules.containsKey(type);
    }

    /** Without the rule against deletion, a writer could make the branch anew with commits of their own. */
    boolean gates(long appId) {
        return enforces("deletion")
                && checks().stream()
                        .anyMatch(check -> check.path("context").asString("").equals(contexts.of(branch))
                                && check.path("integration_id").asLong(-1) == appId)
                && checks().stream().filter(this::isOurs).count() == 1;
    }

    boolean namesOurStatus() {
        return checks().stream().anyMatch(this::isOurs);
    }

    boolean spellsOurPrefix() {
        return checks().stream()
                .map(check -> check.path("context").asString(""))
                .anyMatch(contexts::hasOurSpelling);
    }

    void tighten(Tightening how, long appId) {
        switch (how) {
            case REQUIRE_PULL_REQUEST -> add("pull_request", NO_REVIEWS);
            case REFUSE_FORCE -> add("non_fast_forward", Map.of());
            case REFUSE_DELETION -> add("deletion", Map.of());
            case REQUIRE_STATUS -> {
                // A new branch has had no pull request, so nobody could create it otherwise, and we could not put it
                // back.
                add(CHECKS, Map.of("strict_required_status_checks_policy", false, "do_not_enforce_on_create", true));
                List<JsonNode> checks = new ArrayList<>(othersChecks());
                checks.add(Json.MAPPER.valueToTree(Map.of("context", contexts.of(branch), "integration_id", appId)));
                setChecks(checks);
            }
        }
    }

    /** Returns whether anything is left that was not there for the status alone. */
    boolean release() {
        setChecks(othersChecks());
        return !Set.of("deletion").containsAll(rules.keySet());
    }

    /** All of it, in force, with whatever rules an administrator has added and the single accounts that may bypass it. */
    Map<String, Object> body() {
        return Map.of(
                "name",
                contexts.of(branch),
                "target",
                "branch",
                "enforcement",
                "active",
                BypassActors.FIELD,
                BypassActors.of(requireNonNullElse(bypassers, Set.of())),
                "conditions",
                Map.of("ref_name", Map.of("include", List.of(pattern(branch)), "exclude", List.of())),
                "rules",
                rules());
    }

    List<ObjectNode> rules() {
        return List.copyOf(rules.values());
    }

    private void add(String type, Map<String, Object> parameters) {
        rules.putIfAbsent(
                type,
                Json.MAPPER.valueToTree(
                        parameters.isEmpty() ? Map.of("type", type) : Map.of("type", type, "parameters", parameters)));
    }

    private List<JsonNode> checks() {
        ObjectNode rule = rules.get(CHECKS);
        return rule == null
                ? List.of()
                : rule.path("parameters").path(CHECKS).valueStream().toList();
    }

    private List<JsonNode> othersChecks() {
        return checks().stream().filter(check -> !isOurs(check)).toList();
    }

    private void setChecks(List<JsonNode> checks) {
        ObjectNode rule = rules.get(CHECKS);
        if (rule == null || checks.isEmpty()) {
            rules.remove(CHECKS);
        } else {
            rule.withObjectProperty("parameters").putArray(CHECKS).addAll(checks);
        }
    }

    private boolean isOurs(JsonNode check) {
        return contexts.isOurs(check.path("context").asString(""));
    }

    private static boolean isActiveOn(Json stored, String branch) {
        Json names = stored.at("conditions").at("ref_name");
        return stored.at("enforcement").text().equals("active")
                && stored.at("target").textOrEmpty().equals("branch")
                && Rulesets.patterns(names.at("include")).equals(List.of(pattern(branch)))
                && Rulesets.patterns(names.at("exclude")).isEmpty();
    }
}
