package dev.countersign.evidence.format;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.decisions.FrozenDecision;
import dev.countersign.platform.StoredJson;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that happened. Its JSON is what the chain seals.
 *
 * @param blobs the hashes of those that an export has to bring with it
 * @param frozen only for a merge
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record EvidenceRecord(
        Heading heading, List<String> blobs, @Nullable FrozenDecision frozen) {
    private record Start(Heading heading) {}

    /** Reads no more than that. */
    public static Heading headingOf(byte[] packed) {
        return StoredJson.unpack(packed, Start.class).heading();
    }

    /** Whether the heading of a merge, which is all that most readers look at, gives the verdict that was frozen. */
    boolean agreesWithItself() {
        if (frozen == null || heading.merge() == null) {
            return !heading.kind().name().endsWith(Heading.Kind.MERGE.name());
        }
        return heading.merge().status() == frozen.decision().status()
                && heading.kind() == Heading.kindOf(frozen.decision());
    }
}
