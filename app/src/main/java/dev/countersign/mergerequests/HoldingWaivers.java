package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.WAIVERS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** The waivers that hold for some merge requests, read in one query, or two if there are any. */
public final class HoldingWaivers {
    private final Instant now;
    private final Map<UUID, List<StoredWaiver>> byProject;
    private final Set<UUID> outranked;

    public HoldingWaivers(Tx tx, List<MergeRequest> mergeRequests) {
        this.now = tx.now();
        Instant earliest = mergeRequests.stream()
                .flatMap(each -> Stream.ofNullable(each.mergedAt()))
                .min(Comparator.naturalOrder())
                .filter(now::isAfter)
                .orElse(now);
        this.byProject = tx.sql()
                .selectFrom(WAIVERS)
                .where(SqlArrays.among(
                        WAIVERS.PROJECT_ID,
                        mergeRequests.stream().map(MergeRequest::projectKey).collect(toSet())))
                .and(WAIVERS.MERGE_REQUEST_ID
                        .isNull()
                        .or(SqlArrays.among(
                                WAIVERS.MERGE_REQUEST_ID,
                                mergeRequests.stream().map(MergeRequest::key).toList())))
                .and(WAIVERS.GRANTED_AT.isNotNull())
                .and(WAIVERS.EXPIRES_AT.gt(earliest))
                .orderBy(WAIVERS.ID)
                .fetchGroups(WAIVERS.PROJECT_ID, StoredWaiver::of);
        this.outranked = byProject.isEmpty()
                ? Set.of()
                : outranked(tx, all().map(StoredWaiver::key).toList());
    }

    public List<StoredWaiver> of(MergeRequest mergeRequest) {
        return byProject.getOrDefault(mergeRequest.projectKey(), List.of()).stream()
                .filter(waiver -> waiver.holdsFor(mergeRequest, now))
                .toList();
    }

    /** Whether one of its policies has since been linked where its granter was not asked for authority. */
    public boolean isOutranked(StoredWaiver waiver) {
        return outranked.contains(waiver.key());
    }

    /** Everyone whom they name. */
    public Stream<UUID> people() {
        return all().flatMap(waiver -> Stream.of(waiver.requesterKey(), waiver.granterKey(), waiver.tokenIssuerKey()))
                .filter(Objects::nonNull);
    }

    private Stream<StoredWaiver> all() {
        return byProject.values().stream().flatMap(List::stream);
    }

    private static Set<UUID> outranked(Tx tx, List<UUID> keys) {
        // A policy's id ends in its key.
        return tx.sql().fetch("""
        select waivers.id from waivers join policy_project_links link using (project_id)
        where waivers.id = any({0})
            and link.policy_id::text in (select right(each, 36) from unnest(policy_ids) each)
            and not exists (select from namespace_ancestors above
                where above.namespace_id = link.namespace_id and above.ancestor_id = any(links))""", SqlArrays.uuids(keys)).intoSet(0, UUID.class);
    }
}
