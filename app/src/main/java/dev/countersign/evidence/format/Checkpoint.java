package dev.countersign.evidence.format;

import java.time.Instant;
import java.util.UUID;

/** The first line of an export: how far the chain reached, and what was asked for. It is signed. */
public record Checkpoint(
        int version,
        UUID organization,
        String slug,
        Instant signedAt,
        long position,
        String hash,
        Selection selection) {
    public static final int VERSION = 1;
}
