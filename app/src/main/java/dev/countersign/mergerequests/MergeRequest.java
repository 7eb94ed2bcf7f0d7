package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.db.tables.records.MergeRequestsRecord;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.Record;
import org.jspecify.annotations.Nullable;

/**
 * A merge request without its bulky {@link Facts}.
 *
 * @param targetRule the host's protection rule for the target branch, if there is one
 * @param baseAncestors the commits before the merge base, nearest first
 * @param patchId names the diff, and stays the same over a rebase that does not change it
 * @param mergedAt by our own clock
 * @param factsOwed whether the host has announced a change that we have yet to read
 * @param version raised by every change that could alter this one verdict
 */
public record MergeRequest(
        UUID key,
        UUID projectKey,
        long number,
        MergeRequestState state,
        String title,
        UUID authorKey,
        String sourceBranch,
        String targetBranch,
        @Nullable String targetRule,
        String headSha,
        String baseSha,
        List<String> baseAncestors,
        @Nullable String patchId,
        @Nullable String webUrl,
        Instant createdAt,
        Instant headSeenAt,
        @Nullable Instant mergedAt,
        @Nullable Instant mergedAtOnHost,
        boolean factsOwed,
        long version)
        implements Resource {
    public static final String TYPE = "MergeRequest";

    private static final Set<Permission> CONCERNING = Set.of(
            Permission.READ_MERGE_REQUEST,
            Permission.REPORT_MERGE_REQUEST,
            Permission.APPROVE_MERGE_REQUEST,
            Permission.REQUEST_REVIEW,
            Permission.REQUEST_POLICY_BYPASS);

    /** Hosts give the time of a merge to the second. */
    private static final Duration MERGE_TIME_ERROR = Duration.ofSeconds(1);

    /** How far back from the merge base a scanned commit is looked for. */
    public static final int MAX_ANCESTORS = 50;

    /** What {@link #of} reads. */
    public static final List<Field<?>> COLUMNS = Arrays.stream(MERGE_REQUESTS.fields())
            .filter(field -> !field.equals(MERGE_REQUESTS.FACTS))
            .toList();

    public static MergeRequest of(Record selected) {
        MergeRequestsRecord row = selected.into(MERGE_REQUESTS);
        return new MergeRequest(
                row.getId(),
                row.getProjectId(),
                row.getIid(),
                MergeRequestState.valueOf(row.getState()),
                row.getTitle(),
                row.getAuthorId(),
                row.getSourceBranch(),
                row.getTargetBranch(),
                row.getTargetRule(),
                row.getHeadSha(),
                row.getBaseSha(),
                List.of(row.getBaseAncestors()),
                row.getPatchId(),
                row.getWebUrl(),
                row.getCreatedAt(),
                row.getHeadSeenAt(),
                row.getMergedAt(),
                row.getMergedAtOnHost(),
                row.getFactsOwed(),
                row.getVersion());
    }

    /** Refuses an act on it unless it is open, with the head and the target that the caller has seen, if they say which. */
    public void requireAsSeen(Project project, @Nullable String sha, @Nullable String target) {
        if (!isOpen()) {
            throw RefusalException.conflict(reference(project) + " is not open.");
        }
        if (sha != null && !sha.equalsIgnoreCase(headSha)) {
            throw RefusalException.conflict(Inputs.quote(sha) + " is not the head of " + reference(project)
                    + ", which is now " + headSha + ". Review that one first.");
        }
        if (target != null && !target.equals(targetBranch)) {
            throw RefusalException.conflict(reference(project) + " now targets " + targetBranch + ", not "
                    + Inputs.quote(target) + ". Review it for that branch first.");
        }
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public String iid() {
        return Long.toString(number);
    }

    /** As it would be with another target, for a simulation. */
    public MergeRequest into(String branch) {
        return new MergeRequest(
                key,
                projectKey,
                number,
                state,
                title,
                authorKey,
                sourceBranch,
                branch,
                branch.equals(targetBranch) ? targetRule : null,
                headSha,
                baseSha,
                baseAncestors,
                patchId,
                webUrl,
                createdAt,
                headSeenAt,
                mergedAt,
                mergedAtOnHost,
                factsOwed,
                version);
    }

    public boolean isOpen() {
        return state == MergeRequestState.OPENED;
    }

    /** For a time by our own clock. What came after the merge has no bearing on it, however late we heard of that. */
    public boolean wasMergedBefore(Instant time) {
        return mergedAt != null && latestMergeTime().isBefore(time);
    }

    /** The same for a time by its host's clock. */
    public boolean wasMergedOnHostBefore(Instant time) {
        return mergedAtOnHost != null && mergedAtOnHost.isBefore(time);
    }

    /** Only once it is merged. */
    public Instant latestMergeTime() {
        return requireNonNull(mergedAt).plus(MERGE_TIME_ERROR);
    }

    /** How people write it: {@code acme/shop!12}. */
    public String reference(Project project) {
        return project.fullPath() + "!" + number;
    }

    @Override
    public UUID namespaceKey() {
        return projectKey;
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return CONCERNING.contains(permission);
    }
}
