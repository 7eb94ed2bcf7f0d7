package dev.countersign.engine.policybot;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** The predicates on the head commit's statuses and workflow runs. */
final class CheckQuestions {
    private CheckQuestions() {}

    static Question statuses(List<String> names, List<String> conclusions) {
        return concluded("status", names, conclusions, (request, name) -> {
            String state = request.statuses().get(name);
            return state == null ? List.of() : List.of(state);
        });
    }

    static Question workflows(List<String> names, List<String> conclusions) {
        return concluded(
                "workflow",
                names,
                conclusions,
                (request, name) -> request.workflows().getOrDefault(name, List.of()));
    }

    private static Question concluded(
            String noun,
            List<String> names,
            List<String> conclusions,
            BiFunction<PullRequest, String, List<String>> results) {
        List<String> allowed = conclusions.isEmpty() ? List.of("success") : conclusions;
        String subject = names.size() == 1 ? "the " + noun + " " : "each " + noun + " of ";
        return new Question(subject + Phrases.allQuoted(names) + " ends in " + Phrases.anyName(allowed), request -> {
            List<String> met = new ArrayList<>();
            List<String> unmet = new ArrayList<>();
            for (int i = 0; i < names.size(); i++) {
                String name = names.get(i);
                List<String> found = results.apply(request, name);
                boolean holds = !found.isEmpty() && allowed.containsAll(found);
                (holds ? met : unmet).add(name + ": " + (found.isEmpty() ? "missing" : String.join(", ", found)));
            }
            return new Question.Answer(unmet.isEmpty(), unmet.isEmpty() ? met : unmet);
        });
    }
}
