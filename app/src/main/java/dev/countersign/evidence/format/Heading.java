package dev.countersign.evidence.format;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a record says, in short. People are usernames.
 *
 * @param at when it happened, or a period began
 * @param until when a period ended
 * @param path of the group or project, as it was; empty for the whole organization
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Heading(
        UUID key,
        Kind kind,
        Instant at,
        @Nullable Instant until,
        Instant recordedAt,
        String path,
        @Nullable String actor,
        String summary,
        Map<String, ?> details,
        @Nullable Merge merge) {
    public enum Kind {
        MERGE,
        UNAPPROVED_MERGE,
        OBSERVED_MERGE,
        DIRECT_PUSH,
        BRANCH_HISTORY,
        POLICY_CHANGE,
        WAIVER,
        UNENFORCED
    }

    /** The waivers and bypasses are those that were in force, each as a sentence. */
    public record Merge(
            String iid,
            String title,
            String author,
            String sha,
            String targetBranch,
            Status status,
            List<String> approvers,
            List<String> waivers) {}

    public static Kind kindOf(Decision atMerge) {
        if (!atMerge.enforced().status().passes()) {
            return Kind.UNAPPROVED_MERGE;
        }
        return atMerge.status().passes() ? Kind.MERGE : Kind.OBSERVED_MERGE;
    }

    public String id() {
        return Ids.global("EvidenceRecord", key);
    }

    /** Such as {@code merge acme/shop!12 at 2027-03-01T12:00:00Z}. */
    String label() {
        return Wording.spelling(kind).replace('_', ' ') + (path.isEmpty() ? "" : " " + path)
                + (merge == null ? "" : "!" + merge.iid()) + " at " + at.truncatedTo(ChronoUnit.SECONDS);
    }
}
