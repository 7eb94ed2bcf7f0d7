package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;

/** The predicates on the paths of changed files. */
final class FileQuestions {
    private FileQuestions() {}

    static Question changed(Block block, boolean wanted) {
        Patterns paths = block.paths("paths", "globs");
        Patterns ignored = block.paths("ignore", "ignore_globs");
        String matches = " changed file matches " + paths.describe()
                + (ignored.isEmpty() ? "" : " and not " + ignored.describe());
        Question some = new Question("some" + matches, request -> {
            List<String> seen = new ArrayList<>();
            for (Change.ChangedFile file : request.files()) {
                if (paths.match(file.path()) && !ignored.match(file.path())) {
                    return Question.Answer.of(true, file.path());
                }
                seen.add(file.path());
            }
            return new Question.Answer(false, seen);
        });
        return wanted ? some : some.opposite("no" + matches);
    }

    static Question onlyChanged(Block block) {
        Patterns paths = block.paths("paths", "globs");
        return new Question("every changed file matches " + paths.describe(), request -> {
            List<String> seen = new ArrayList<>();
            for (Change.ChangedFile file : request.files()) {
                if (!paths.match(file.path())) {
                    return Question.Answer.of(false, file.path());
                }
                seen.add(file.path());
            }
            return new Question.Answer(!seen.isEmpty(), seen);
        });
    }

    static Question withStatus(Block block, Change.FileStatus status, boolean wanted) {
        Patterns paths = block.paths("paths", "globs");
        String matches = " " + Wording.spelling(status) + " file matches " + paths.describe();
        Question some = new Question("some" + matches, request -> {
            List<String> seen = new ArrayList<>();
            for (Change.ChangedFile file : request.files()) {
                if (file.status() == status) {
                    if (paths.match(file.path())) {
                        return Question.Answer.of(true, file.path());
                    }
                    seen.add(file.path());
                }
            }
            return new Question.Answer(false, seen);
        });
        return wanted ? some : some.opposite("no" + matches);
    }
}
