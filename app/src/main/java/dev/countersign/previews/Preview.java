package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEWS;

import dev.countersign.db.tables.records.PolicyPreviewsRecord;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;
import org.jspecify.annotations.Nullable;

/**
 * The trial of one draft.
 *
 * @param namespaceKey where it was asked for; for a merge request's, the policy project
 * @param policyProjectPath null where the draft is taken for a new policy project
 * @param error why it stopped short
 */
public record Preview(
        UUID key,
        UUID namespaceKey,
        @Nullable String fingerprint,
        @Nullable String policyProjectPath,
        List<String> warnings,
        int days,
        int percentDone,
        @Nullable String error,
        Instant createdAt,
        @Nullable Instant finishedAt) {
    static final String TYPE = "PolicyPreview";
    static final Duration LIFE = Duration.ofDays(3);

    /** What {@link #of} reads. */
    static final List<Field<?>> COLUMNS = Arrays.stream(POLICY_PREVIEWS.fields())
            .filter(field -> !field.equals(POLICY_PREVIEWS.DRAFT))
            .toList();

    static Preview of(org.jooq.Record selected) {
        PolicyPreviewsRecord row = selected.into(POLICY_PREVIEWS);
        return new Preview(
                row.getId(),
                row.getNamespaceId(),
                row.getFingerprint(),
                row.getPolicyProjectPath(),
                List.of(StoredJson.read(row.getWarnings(), String[].class)),
                row.getDays(),
                row.getProjects() == 0 ? 100 : (int) (100L * row.getProjectsDone() / row.getProjects()),
                row.getError(),
                row.getCreatedAt(),
                row.getFinishedAt());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public boolean finished() {
        return finishedAt != null;
    }

    public Instant expiresAt() {
        return createdAt.plus(LIFE);
    }

    Instant mergedSince() {
        return createdAt.minus(Duration.ofDays(days));
    }
}
