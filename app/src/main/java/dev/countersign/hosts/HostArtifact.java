package dev.countersign.hosts;

import dev.countersign.engine.ScannerType;
import org.jspecify.annotations.Nullable;

/**
 * Something that a run has left behind and that holds scan reports.
 *
 * @param id unique on the host; a job that runs again gives a new one
 * @param name for people
 * @param scanner the type of scan, if the job declared it
 * @param category the part of a monorepo that it covers
 * @param succeeded false if the job that made it failed, or may have
 */
public record HostArtifact(
        String id,
        String name,
        @Nullable ScannerType scanner,
        @Nullable String category,
        boolean succeeded) {}
