package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/**
 * Where a merge request's status has to go, on a host that looks for it in a pipeline and not on the commit.
 *
 * @param id null while the merge request has no pipeline, so that our status makes one
 * @param repositoryId where it runs, which may be a fork
 * @param sha the head, or a merge commit that was made to test it
 */
public record HostPipeline(@Nullable String id, String repositoryId, String sha, String ref) {}
