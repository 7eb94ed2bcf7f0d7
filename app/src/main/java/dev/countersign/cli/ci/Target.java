package dev.countersign.cli.ci;

import org.jspecify.annotations.Nullable;

/** The commit that a command is about, and where it is being built. */
record Target(
        String project,
        String sha,
        @Nullable String branch,
        @Nullable String mergeRequest,
        @Nullable String pipeline,
        @Nullable String pipelineSource) {}
