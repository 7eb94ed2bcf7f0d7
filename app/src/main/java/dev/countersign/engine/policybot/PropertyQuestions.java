package dev.countersign.engine.policybot;

import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;

/** The predicates on the repository's custom properties. Each must hold for every property that it names. */
final class PropertyQuestions {
    private PropertyQuestions() {}

    static Question set(List<String> names, boolean wanted) {
        return every(
                (wanted ? "each" : "no") + " property of " + Phrases.allQuoted(names) + " is set",
                names,
                (name, value) -> value.isPresent() == wanted);
    }

    /** A list is a value that no pattern matches. */
    static Question matching(Block block, boolean wanted) {
        Map<String, Patterns> patterns = new LinkedHashMap<>();
        List<String> clauses = new ArrayList<>();
        for (String name : block.keys()) {
            Patterns ofName = block.patterns(name);
            patterns.put(name, ofName);
            clauses.add("the property " + Wording.quote(name) + (wanted ? " matches " : " does not match ")
                    + ofName.describe());
        }
        return every(
                clauses.isEmpty() ? "no property is asked for" : Wording.all(clauses),
                List.copyOf(patterns.keySet()),
                (name, value) -> wanted
                        == value.filter(property -> !property.list()).stream()
                                .flatMap(property -> property.values().stream())
                                .anyMatch(patterns.getOrDefault(name, Patterns.NONE)::match));
    }

    private static Question every(
            String asks, List<String> names, BiPredicate<String, Optional<Snapshot.Property>> holds) {
        return new Question(asks, request -> {
            List<String> seen = new ArrayList<>();
            for (String name : names) {
                Optional<Snapshot.Property> value =
                        Optional.ofNullable(request.properties().get(name));
                String shown = name + ": " + value.map(PropertyQuestions::show).orElse("not set");
                if (!holds.test(name, value)) {
                    return Question.Answer.of(false, shown);
                }
                seen.add(shown);
            }
            return new Question.Answer(true, seen);
        });
    }

    private static String show(Snapshot.Property property) {
        String values = String.join(", ", property.values());
        return property.list() ? "[" + values + "]" : values;
    }
}
