package dev.countersign.hosts.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.hosts.rest.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * One protected branch or wildcard.
 *
 * @param inherited whether it is a group's, which a project cannot change
 */
record Rule(String name, List<Grant> push, List<Grant> merge, boolean force, boolean codeOwners, boolean inherited) {
    private static final String COVER_SUFFIX = "**";

    static Rule read(Json rule) {
        return new Rule(
                rule.at("name").text(),
                Grant.list(rule.at("push_access_levels")),
                Grant.list(rule.at("merge_access_levels")),
                rule.at("allow_force_push").flag(),
                Fields.isTrue(rule.at("code_owner_approval_required")),
                Fields.isTrue(rule.at("inherited")));
    }

    static Rule of(String name, long pushRole, long mergeRole) {
        return new Rule(
                name,
                role(pushRole),
                role(mergeRole),
                /* force= */ false,
                /* codeOwners= */ false,
                /* inherited= */ false);
    }

    /** Stands in while the rule of this name is made anew. It matches all that that does, and allows nothing. */
    static Rule coverFor(String name) {
        return of(name + COVER_SUFFIX, Roles.NO_ONE, Roles.NO_ONE);
    }

    boolean isCover() {
        return name.endsWith(COVER_SUFFIX) && equals(of(name, Roles.NO_ONE, Roles.NO_ONE));
    }

    boolean isWildcard() {
        return name.contains("*");
    }

    /** Whether it has a say on the branch, or on any branch that the wildcard could match. */
    boolean bearsOn(String branchOrWildcard) {
        String other = branchOrWildcard;
        if (!other.contains("*")) {
            return BranchPattern.matches(name, other);
        }
        // Between their first and last stars, two wildcards can always take in each other's text.
        return isWildcard()
                && (start(name).startsWith(start(other)) || start(other).startsWith(start(name)))
                && (end(name).endsWith(end(other)) || end(other).endsWith(end(name)));
    }

    Rule tightened(Predicate<Grant> mayStay, boolean withoutForce) {
        return new Rule(
                name, push.stream().filter(mayStay).toList(), merge, force && !withoutForce, codeOwners, inherited);
    }

    /** What creates it. */
    Map<String, Object> settings() {
        Map<String, Object> settings = new HashMap<>(Map.of(
                "name",
                name,
                "push_access_level",
                Grant.leastRole(push),
                "merge_access_level",
                Grant.leastRole(merge),
                "allow_force_push",
                force));
        Map.of("allowed_to_push", push, "allowed_to_merge", merge).forEach((field, grants) -> {
            List<Map<String, Long>> named = grants.stream()
                    .filter(grant -> !grant.isRole())
                    .map(grant -> Map.of(grant.kind(), grant.value()))
                    .toList();
            if (!named.isEmpty()) {
                settings.put(field, named);
            }
        });
        if (codeOwners) {
            settings.put("code_owner_approval_required", true);
        }
        return settings;
    }

    private static List<Grant> role(long level) {
        return level == Roles.NO_ONE ? List.of() : List.of(new Grant(null, "access_level", level));
    }

    private static String start(String wildcard) {
        return wildcard.substring(0, wildcard.indexOf('*'));
    }

    private static String end(String wildcard) {
        return wildcard.substring(wildcard.lastIndexOf('*') + 1);
    }
}
