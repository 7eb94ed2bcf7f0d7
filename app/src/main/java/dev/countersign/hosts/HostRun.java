package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/**
 * One run of a workflow, or one pipeline.
 *
 * @param id as the run's own jobs know it
 * @param repositoryId where it runs, which may be a fork
 * @param sha the commit that it is about: for a merge request the head, and never a merge commit made to test it
 * @param branch set only if it runs this repository's branch as it stands: never for a merge request, a tag or a fork, nor
 *     if whoever started it could give it variables
 * @param workflow the file that defines it
 * @param source what started it, in the host's words
 * @param state that of its own jobs, our status aside
 */
public record HostRun(
        String id,
        String repositoryId,
        String sha,
        @Nullable String branch,
        String workflow,
        String source,
        State state) {
    public enum State {
        RUNNING,
        SUCCESS,
        FAILED,
        CANCELED,
        /** It goes no further until a person acts. */
        BLOCKED
    }
}
