package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** The predicates on who opened the merge request and who made its commits. */
final class ContributorQuestions {
    private ContributorQuestions() {}

    static Question authorIn(Block block) {
        Actors actors = Actors.read(block);
        return new Question(
                "the author is among " + actors.describe(),
                request -> Question.Answer.of(actors.include(request.author(), request), request.author()));
    }

    static Question someIn(Block block) {
        Actors actors = Actors.read(block);
        return new Question("some contributor is among " + actors.describe(), request -> search(request, actors, true));
    }

    static Question allIn(Block block) {
        Actors actors = Actors.read(block);
        return new Question(
                "every contributor is among " + actors.describe(), request -> search(request, actors, false));
    }

    static Question authorAlone(boolean wanted) {
        Question alone = new Question("the author made every commit", request -> {
            String author = request.author();
            for (Change.Commit commit : request.commits()) {
                boolean wrote = author.equals(commit.author());
                // The host itself is the committer of what is made on its pages.
                if (!wrote || !(commit.viaWeb() || author.equals(commit.committer()))) {
                    String other =
                            Objects.requireNonNullElse(wrote ? commit.committer() : commit.author(), "an unknown user");
                    return Question.Answer.of(false, Phrases.shortSha(commit.sha()) + " by " + other);
                }
            }
            return Question.Answer.of(true, author);
        });
        return wanted ? alone : alone.opposite("someone other than the author made a commit");
    }

    /** Stops at the first contributor, by name, whose being among the actors is as given, and then answers with that. */
    private static Question.Answer search(PullRequest request, Actors actors, boolean among) {
        Set<String> contributors = new TreeSet<>();
        contributors.add(request.author());
        for (Change.Commit commit : request.commits()) {
            contributors.addAll(History.usersOf(commit));
        }
        for (String contributor : contributors) {
            if (actors.include(contributor, request) == among) {
                return Question.Answer.of(among, contributor);
            }
        }
        return new Question.Answer(!among, List.copyOf(contributors));
    }
}
