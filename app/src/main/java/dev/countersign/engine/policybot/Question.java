package dev.countersign.engine.policybot;

import java.util.List;
import java.util.function.Function;

/**
 * What a predicate asks of a merge request.
 *
 * @param asks a clause that is true when the predicate holds
 */
record Question(String asks, Function<PullRequest, Answer> answer) {

    /** The verdict, and the values that led to it. */
    record Answer(boolean holds, List<String> saw) {
        static Answer of(boolean holds, String saw) {
            return new Answer(holds, List.of(saw));
        }
    }

    Question opposite(String oppositeAsks) {
        return new Question(oppositeAsks, request -> {
            Answer plain = answer.apply(request);
            return new Answer(!plain.holds(), plain.saw());
        });
    }
}
