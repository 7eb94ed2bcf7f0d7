package dev.countersign.mergerequests;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The facts of a merge request that nothing is filtered by. People are user ids.
 *
 * @param unknown the lists that could not be read whole
 * @param policyFileFaults what is wrong with the policy file, if the change touches it
 * @param solePusher who pushed every commit, if one did. A host is asked only about an exempt bot's change
 */
public record Facts(
        String body,
        @Nullable Instant bodyEditedAt,
        boolean draft,
        List<String> labels,
        List<Change.ChangedFile> files,
        List<Commit> commits,
        Map<String, String> statuses,
        Map<String, List<String>> workflows,
        List<Snapshot.Fact> unknown,
        List<String> policyFileFaults,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable UUID solePusher) {

    public record Commit(
            String sha,
            List<String> parents,
            @Nullable UUID author,
            @Nullable UUID committer,
            Instant pushedAt,
            boolean viaWeb,
            @Nullable Signature signature) {}

    public record Signature(
            String type,
            boolean valid,
            @Nullable UUID signer,
            @Nullable String keyId) {}

    /** Whoever opened the merge request, or wrote or committed any of it. */
    public Set<UUID> authors(MergeRequest mergeRequest) {
        Set<UUID> authors = new HashSet<>();
        authors.add(mergeRequest.authorKey());
        for (Commit commit : commits) {
            Optional.ofNullable(commit.author()).ifPresent(authors::add);
            Optional.ofNullable(commit.committer()).ifPresent(authors::add);
        }
        return authors;
    }
}
