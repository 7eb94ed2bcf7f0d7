package dev.countersign.mergerequests;

import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A merge request as it stands now, ready to be stored. */
public record Revision(
        long number,
        MergeRequestState state,
        String title,
        UUID authorKey,
        String sourceBranch,
        String targetBranch,
        @Nullable String targetRule,
        String headSha,
        String baseSha,
        List<String> baseAncestors,
        @Nullable String patchId,
        @Nullable String webUrl,
        Instant createdAt,
        Facts facts) {}
