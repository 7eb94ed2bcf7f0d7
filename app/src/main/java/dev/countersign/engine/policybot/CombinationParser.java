package dev.countersign.engine.policybot;

import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.Suggestions;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Reads {@code policy.approval}, and notes which rules it uses. */
final class CombinationParser {
    /** policy-bot's limit, for {@code and} and {@code or} under the list at the top. */
    private static final int DEEPEST = 9;
    /** A guess compares a name with every rule's, which would be slow for a file of many long names. */
    private static final int MOST_GUESSES = 20;

    private static final int LONGEST_GUESSED = 200;

    private final Map<String, ApprovalRule> defined;
    private final int mostEntries;
    private final Map<String, Integer> positions = new HashMap<>();
    private final List<ApprovalRule> used = new ArrayList<>();
    private int mentions;
    private int guesses;

    CombinationParser(Map<String, ApprovalRule> defined, int mostEntries) {
        this.defined = defined;
        this.mostEntries = mostEntries;
    }

    Combination.Group parse(YamlValue approval) {
        return new Combination.Group(DecisionNode.Kind.AND, "approval", approval.list(entry -> entry(entry, 1)));
    }

    List<ApprovalRule> usedRules() {
        return List.copyOf(used);
    }

    private Optional<Combination> entry(YamlValue entry, int depth) {
        return entry.isMapping() ? group(entry, depth) : entry.text().flatMap(name -> mention(entry, name));
    }

    private Optional<Combination> group(YamlValue entry, int depth) {
        if (depth > DEEPEST) {
            entry.error("is nested deeper than the limit of " + DEEPEST + " levels of \"and\" and \"or\".");
            return Optional.empty();
        }
        YamlFields fields = entry.fields();
        fields.requireOneOf("and", "or");
        YamlValue and = fields.get("and");
        YamlValue or = fields.get("or");
        fields.refuseOthers();
        YamlValue list = and.isPresent() ? and : or;
        if (list.isEmptyList()) {
            list.error("must list at least one rule.");
        }
        DecisionNode.Kind kind = and.isPresent() ? DecisionNode.Kind.AND : DecisionNode.Kind.OR;
        return Optional.of(
                new Combination.Group(kind, Wording.spelling(kind), list.list(member -> entry(member, depth + 1))));
    }

    private Optional<Combination> mention(YamlValue entry, String name) {
        ApprovalRule rule = defined.get(name);
        if (rule == null) {
            entry.error(
                    "names the rule " + Wording.quote(name) + ", which is not under \"approval_rules\"." + guess(name));
            return Optional.empty();
        }
        // Each mention is a node of every stored decision.
        if (mentions++ == mostEntries) {
            entry.error("is past the limit of " + mostEntries + " mentions of rules in a policy.");
        }
        if (positions.putIfAbsent(name, used.size()) == null) {
            used.add(rule);
        }
        return Optional.of(new Combination.Mention(Objects.requireNonNull(positions.get(name))));
    }

    private String guess(String name) {
        if (guesses++ >= MOST_GUESSES || name.length() > LONGEST_GUESSED) {
            return "";
        }
        Map<String, String> byLowerCase = new LinkedHashMap<>();
        defined.keySet().forEach(each -> byLowerCase.put(each.toLowerCase(Locale.ROOT), each));
        return Suggestions.closest(name, byLowerCase.keySet())
                .map(byLowerCase::get)
                .map(meant -> " Did you mean " + Wording.quote(meant) + "?" + unseenDifference(name, meant))
                .orElse("");
    }

    private static String unseenDifference(String name, String meant) {
        return name.replace('\u00A0', ' ').equals(meant.replace('\u00A0', ' '))
                ? " One of the two has a no-break space: replace it with a plain one."
                : "";
    }
}
