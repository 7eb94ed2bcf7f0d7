package dev.countersign.hosts;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A comment on a merge request itself.
 *
 * @param writer who first wrote it. Every host lets some others change its text
 * @param edit null if the host shows none. Gitea shows none that was made in the second of the writing
 */
public record HostComment(
        String id,
        HostAccount writer,
        String body,
        Instant at,
        @Nullable HostEdit edit) {}
