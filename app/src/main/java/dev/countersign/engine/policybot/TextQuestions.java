package dev.countersign.engine.policybot;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;

/** The predicates on branches, the title, the repository's name and labels. */
final class TextQuestions {
    private TextQuestions() {}

    static Question branch(Block block, String side, Function<PullRequest, String> branch) {
        Patterns pattern = block.pattern("pattern");
        return new Question("the " + side + " branch matches " + pattern.describe(), request -> {
            String name = branch.apply(request);
            return Question.Answer.of(pattern.match(name), name);
        });
    }

    /** Either list is enough, and an empty one is not consulted. */
    static Question matching(Block block, String noun, Function<PullRequest, String> subject) {
        Patterns wanted = block.patterns("matches");
        Patterns unwanted = block.patterns("not_matches");
        List<String> ways = new ArrayList<>();
        if (!wanted.isEmpty() || unwanted.isEmpty()) {
            ways.add("matches " + wanted.describe());
        }
        if (!unwanted.isEmpty()) {
            ways.add("does not match " + unwanted.describe());
        }
        return new Question("the " + noun + " " + String.join(", or ", ways), request -> {
            String text = subject.apply(request);
            return Question.Answer.of(wanted.match(text) || (!unwanted.isEmpty() && !unwanted.match(text)), text);
        });
    }

    static Question labels(List<String> names) {
        Set<String> wanted = lowerCase(names);
        return new Question(
                "the labels include " + Phrases.allQuoted(names),
                request -> new Question.Answer(lowerCase(request.labels()).containsAll(wanted), request.labels()));
    }

    private static Set<String> lowerCase(List<String> labels) {
        Set<String> folded = new HashSet<>();
        for (String label : labels) {
            folded.add(label.toLowerCase(Locale.ROOT));
        }
        return folded;
    }
}
