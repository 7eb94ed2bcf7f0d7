package dev.countersign.hosts.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The approvals that stand. GitLab keeps no commit with them, so each is placed by its time. */
record Approvals(List<Json> entries) {
    /** A background job writes the note, so a push just before the note may have come after the approval. */
    private static final Duration NOTE_DELAY = Duration.ofMinutes(1);

    private static final String APPROVED = "approved this merge request";

    static Approvals of(Json answer) {
        return new Approvals(answer.at("approved_by").list().stream()
                .filter(entry -> !entry.at("user").isAbsent())
                .toList());
    }

    static Call call(String mergeRequestPath) {
        return Call.get(mergeRequestPath + "/approvals", Need.READ);
    }

    boolean areTimed() {
        return entries.stream().noneMatch(entry -> entry.at("approved_at").isAbsent());
    }

    /** For timed ones. Those from before the present version get no commit. */
    List<HostMergeRequest.Review> since(Instant headSince, String headSha) {
        return oldestFirst(entries.stream().map(entry -> {
            Instant at = entry.at("approved_at").instant();
            return review(entry, at, at.isAfter(headSince) ? headSha : null);
        }));
    }

    /**
     * Ties each to the version that it was given on.
     *
     * @param versions newest first, and read after the approvals so that none is missing
     * @param notes oldest first; needed unless all are timed
     * @param opened stands for the time of one that has none
     */
    List<HostMergeRequest.Review> placed(List<Version> versions, List<Json> notes, Instant opened) {
        return oldestFirst(entries.stream().map(entry -> {
            if (!entry.at("approved_at").isAbsent()) {
                Instant at = entry.at("approved_at").instant();
                return review(entry, at, headBefore(versions, at).orElse(null));
            }
            return noted(entry.at("user").id(), notes)
                    .map(at -> review(entry, at, headBeforeNote(versions, at).orElse(null)))
                    .orElseGet(() -> review(entry, opened, null));
        }));
    }

    /** A tie goes to the older version. */
    private static Optional<String> headBefore(List<Version> versions, Instant at) {
        return versions.stream()
                .filter(version -> version.createdAt().isBefore(at))
                .findFirst()
                .map(Version::headSha)
                .filter(sha -> !sha.isEmpty());
    }

    /** However late the note is, nothing was approved before the first version. */
    private static Optional<String> headBeforeNote(List<Version> versions, Instant at) {
        return headBefore(versions, at.minus(NOTE_DELAY))
                .or(() -> headBefore(versions.subList(Math.max(0, versions.size() - 1), versions.size()), at));
    }

    /** Empty if the last word is "unapproved": the note for the approval that stands is yet to be written. */
    private static Optional<Instant> noted(String userId, List<Json> notes) {
        return notes.stream()
                .filter(note -> Fields.isTrue(note.at("system"))
                        && Accounts.orGhost(note.at("author")).id().equals(userId)
                        && Set.of(APPROVED, "un" + APPROVED)
                                .contains(note.at("body").textOrEmpty()))
                .reduce((earlier, later) -> later)
                .filter(note -> note.at("body").text().equals(APPROVED))
                .map(note -> note.at("created_at").instant());
    }

    private static HostMergeRequest.Review review(Json entry, Instant at, @Nullable String sha) {
        HostAccount reviewer = Accounts.read(entry.at("user"));
        return new HostMergeRequest.Review(
                reviewer.id() + "@" + at.toEpochMilli(), reviewer, Change.ReviewState.APPROVED, at, sha, "");
    }

    private static List<HostMergeRequest.Review> oldestFirst(Stream<HostMergeRequest.Review> reviews) {
        return reviews.sorted(
                        Comparator.comparing(HostMergeRequest.Review::at).thenComparing(HostMergeRequest.Review::id))
                .toList();
    }
}
