package dev.countersign.runs;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code runOpen} takes. */
record OpenInput(
        String projectPath,
        String stack,
        RunType type,
        RunDetails.Commit commit,
        @Nullable String command,
        List<PlannedChange> changes,
        boolean needsReview,
        boolean driftDetection,
        boolean basedOnLocalWorkspace,
        @Nullable String triggeredBy,
        List<String> flags,
        List<String> metadata,
        RunDetails.@Nullable RuntimeConfig runtimeConfig,
        @Nullable String requestKey) {

    private static final int LONGEST_TEXT = 10_000;
    private static final int DEEPEST_DATA = 100;

    /** Refuses what is malformed. */
    RunDetails details() {
        if ((type == RunType.TASK) == (command == null || command.isBlank())) {
            throw RefusalException.invalid(
                    type == RunType.TASK ? "A task needs a command." : "Only a task has a command.");
        }
        if (changes.stream().anyMatch(change -> depth(change.data()) > DEEPEST_DATA)) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED,
                    "A change's data may be nested at most " + DEEPEST_DATA + " deep.");
        }
        return new RunDetails(
                new RunDetails.Commit(
                        Inputs.sha("The commit's sha", commit.sha()),
                        commit.branch() == null ? null : Inputs.branchName(commit.branch()),
                        text("The commit's author", commit.author()),
                        text("The commit's message", commit.message()),
                        commit.createdAt(),
                        commit.onTrackedBranch()),
                type == RunType.TASK ? text("command", requireNonNull(command)) : null,
                needsReview,
                driftDetection,
                basedOnLocalWorkspace,
                triggeredBy == null ? null : Inputs.name("triggeredBy", triggeredBy),
                Inputs.names("flags", flags),
                Inputs.names("metadata", metadata),
                runtimeConfig);
    }

    private static String text(String field, String value) {
        return Inputs.text(field, value, LONGEST_TEXT);
    }

    private static int depth(@Nullable Object value) {
        Collection<?> parts = value instanceof Map<?, ?> fields
                ? fields.values()
                : value instanceof Collection<?> items ? items : List.of();
        return 1 + parts.stream().mapToInt(OpenInput::depth).max().orElse(0);
    }
}
