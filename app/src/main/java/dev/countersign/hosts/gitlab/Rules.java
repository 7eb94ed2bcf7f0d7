package dev.countersign.hosts.gitlab;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** A project's rules together. Of those that match a branch, the most permissive wins. */
record Rules(List<Rule> all) {
    /** A cover that a failed repair left behind is not one, so that the next round puts the real rule back. */
    List<String> names() {
        return all.stream()
                .filter(rule -> !rule.isCover())
                .map(Rule::name)
                .distinct()
                .toList();
    }

    List<Rule> bearingOn(String branchOrWildcard) {
        return all.stream()
                .filter(rule -> !rule.isCover() && rule.bearsOn(branchOrWildcard))
                .toList();
    }

    /** The exact rule, or else the wildcard that spells out most. */
    Optional<String> nameFor(String branch) {
        return bearingOn(branch).stream()
                .max(Comparator.comparing((Rule rule) -> !rule.isWildcard())
                        .thenComparingInt(rule -> rule.name().replace("*", "").length())
                        .thenComparing(Rule::name))
                .map(Rule::name);
    }

    boolean hasCoverFor(String name) {
        return all.contains(Rule.coverFor(name));
    }

    /** For a new rule: one that lets nobody merge whom the present rules keep out. */
    long mergeRoleFor(String name) {
        List<Rule> applying = bearingOn(name);
        if (applying.isEmpty()) {
            // What the rule under a cover allowed is lost, so this takes GitLab's stricter default.
            return hasCoverFor(name) ? Roles.MAINTAINER : Roles.DEVELOPER;
        }
        if (!name.contains("*")) {
            return Grant.leastRole(
                    applying.stream().flatMap(rule -> rule.merge().stream()).toList());
        }
        // Each may be the only one on some of the wildcard's branches.
        List<Long> roles =
                applying.stream().map(rule -> Grant.leastRole(rule.merge())).toList();
        return roles.contains(Roles.NO_ONE) ? Roles.NO_ONE : Collections.max(roles);
    }
}
