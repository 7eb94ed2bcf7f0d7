package dev.countersign.mergerequests;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.db.tables.records.WaiversRecord;
import dev.countersign.engine.Severity;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A waiver from its request to its end. People are user ids.
 *
 * @param links where its policies were linked when it was granted
 * @param grant null until it is granted
 * @param tokenIssuerKey who issued the access token that it was granted with, if that was someone else
 */
public record StoredWaiver(
        UUID key,
        UUID projectKey,
        Kind kind,
        List<Policy> policies,
        List<UUID> links,
        Subject subject,
        String reason,
        Instant expiresAt,
        Step request,
        @Nullable Step grant,
        @Nullable UUID tokenIssuerKey,
        @Nullable Step revocation,
        @Nullable Step review) {
    public static final String TYPE = "Waiver";

    public enum Kind {
        /** Asked for by one person and granted by another. */
        STANDARD,
        EMERGENCY,
        /** The policy itself says whose counts, each time that it is evaluated. */
        BYPASS
    }

    public record Policy(String id, String name) {}

    /** One head and target of a merge request, or one finding, or one licence. */
    public record Subject(
            @Nullable UUID mergeRequestKey,
            @Nullable String sha,
            @Nullable String targetBranch,
            @Nullable String finding,
            @Nullable String findingName,
            @Nullable Severity severity,
            @Nullable String license,
            @Nullable String component) {
        public static Subject headOf(MergeRequest mergeRequest) {
            return new Subject(
                    mergeRequest.key(),
                    mergeRequest.headSha(),
                    mergeRequest.targetBranch(),
                    null,
                    null,
                    null,
                    null,
                    null);
        }

        public boolean bearsOn(MergeRequest mergeRequest) {
            return mergeRequestKey == null || equals(headOf(mergeRequest));
        }
    }

    /** Something that was done to it. With no user, we did it. */
    public record Step(
            @Nullable UUID userKey, Instant at, @Nullable String comment) {}

    public static StoredWaiver of(WaiversRecord row) {
        return new StoredWaiver(
                row.getId(),
                row.getProjectId(),
                Kind.valueOf(row.getKind()),
                IntStream.range(0, row.getPolicyIds().length)
                        .mapToObj(i -> new Policy(row.getPolicyIds()[i], row.getPolicyNames()[i]))
                        .toList(),
                List.of(row.getLinks()),
                new Subject(
                        row.getMergeRequestId(),
                        row.getSha(),
                        row.getTargetBranch(),
                        row.getFinding(),
                        row.getFindingName(),
                        row.getSeverity() == null ? null : Severity.valueOf(row.getSeverity()),
                        row.getLicense(),
                        row.getComponent()),
                row.getReason(),
                row.getExpiresAt(),
                new Step(row.getRequestedBy(), row.getRequestedAt(), null),
                step(row.getGrantedBy(), row.getGrantedAt(), null),
                row.getTokenIssuedBy(),
                step(row.getRevokedBy(), row.getRevokedAt(), row.getRevocationReason()),
                step(row.getReviewedBy(), row.getReviewedAt(), row.getReviewComment()));
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public UUID requesterKey() {
        return requireNonNull(request.userKey());
    }

    /** Only once it is granted. */
    public UUID granterKey() {
        return requireNonNull(requireNonNull(grant).userKey());
    }

    /** As it stood at the merge, if there has been one. */
    boolean holdsFor(MergeRequest mergeRequest, Instant now) {
        Instant mergedAt = mergeRequest.mergedAt();
        return subject.bearsOn(mergeRequest)
                && grant != null
                && !mergeRequest.wasMergedBefore(grant.at())
                && expiresAt.isAfter(requireNonNullElse(mergedAt, now))
                && (revocation == null || (mergedAt != null && revocation.at().isAfter(mergedAt)));
    }

    private static @Nullable Step step(@Nullable UUID user, @Nullable Instant at, @Nullable String comment) {
        return at == null ? null : new Step(user, at, comment);
    }
}
