package dev.countersign.runs;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.util.List;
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

    /** Refuses what is malformed. */
    RunDetails details() {
        if ((type == RunType.TASK) == (command == null || command.isBlank())) {
            throw RefusalException.invalid(
                    type == RunType.TASK ? "A task needs a command." : "Only a task has a command.");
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
}
