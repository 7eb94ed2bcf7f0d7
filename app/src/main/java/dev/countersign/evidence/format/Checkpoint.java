package dev.countersign.evidence.format;

import java.time.Instant;
import java.util.Set;
import java.util.UUID;

/** The first line of an export: how far the chain reached, and what was asked for. It is signed.
 *
 * @param unended the positions of the periods that are still going on, and so reach into any later range
 */
public record Checkpoint(
        int version,
        UUID organization,
        String slug,
        Instant signedAt,
        long position,
        String hash,
        Selection selection,
        Set<Long> unended) {
    public static final int VERSION = 1;

    public boolean includes(Link link) {
        return (unended.contains(link.position()) ? selection.fromTheStart() : selection).includes(link);
    }
}
