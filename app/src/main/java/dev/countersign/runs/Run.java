package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;

import dev.countersign.db.tables.records.RunsRecord;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Field;
import org.jspecify.annotations.Nullable;

/**
 * One deployment, plan or task on a stack, without its planned changes.
 *
 * @param commitAuthorKey the user whom the commit's author was found to be
 * @param triggererKey the same for whoever set the pipeline off
 * @param policyFlags by the id of the policy that set them
 */
record Run(
        UUID key,
        UUID stackKey,
        UUID projectKey,
        int number,
        RunType type,
        RunState state,
        RunDetails details,
        UUID creatorKey,
        String creatorIp,
        @Nullable UUID commitAuthorKey,
        @Nullable UUID triggererKey,
        Instant createdAt,
        Instant updatedAt,
        PolicyFlags policyFlags,
        @Nullable UUID decisionKey,
        boolean decisionOwed) {

    static final String TYPE = "Run";

    static final String OWED = "owed";

    static final List<Field<?>> COLUMNS = Stream.of(RUNS.fields())
            .filter(column -> !column.equals(RUNS.CHANGES))
            .toList();

    /** A flag goes only when every policy that set it has reset it. */
    record PolicyFlags(Map<String, List<String>> byPolicy) {
        static final PolicyFlags NONE = new PolicyFlags(Map.of());

        PolicyFlags after(List<RunResult> results) {
            Map<String, List<String>> next = new TreeMap<>(byPolicy);
            for (RunResult result : results) {
                Set<String> own = new TreeSet<>(byPolicy.getOrDefault(result.id(), List.of()));
                result.resetFlags().forEach(own::remove);
                own.addAll(result.flags());
                next.put(result.id(), List.copyOf(own));
            }
            return new PolicyFlags(next);
        }
    }

    static Run of(org.jooq.Record columns) {
        RunsRecord row = columns.into(RUNS);
        return new Run(
                row.getId(),
                row.getStackId(),
                row.getProjectId(),
                row.getNumber(),
                RunType.valueOf(row.getType()),
                RunState.valueOf(row.getState()),
                StoredJson.read(row.getDetails(), RunDetails.class),
                row.getCreatedBy(),
                row.getCreatorIp(),
                row.getCommitAuthorId(),
                row.getTriggeredById(),
                row.getCreatedAt(),
                row.getUpdatedAt(),
                StoredJson.read(row.getPolicyFlags(), PolicyFlags.class),
                row.getDecisionId(),
                Boolean.TRUE.equals(columns.get(OWED, Boolean.class)));
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    /** The users who had a hand in it. */
    Stream<UUID> hands() {
        return Stream.of(creatorKey, commitAuthorKey, triggererKey).filter(Objects::nonNull);
    }

    /** Its pipeline's, and those that policies have set. */
    public List<String> flags() {
        return Stream.concat(
                        details.flags().stream(),
                        policyFlags.byPolicy().values().stream().flatMap(List::stream))
                .distinct()
                .sorted()
                .toList();
    }

    /** Where it goes when it starts. */
    RunState started(Stack stack) {
        return switch (type) {
            case TASK -> details.needsReview() ? RunState.UNCONFIRMED : confirmed();
            case TRACKED, DESTROY ->
                stack.settings().autoDeploy() && !details.needsReview() ? confirmed() : RunState.UNCONFIRMED;
            case PROPOSED, TESTING -> details.needsReview() ? RunState.PENDING_REVIEW : confirmed();
        };
    }

    /** Where it goes once nothing more is asked of it. */
    RunState confirmed() {
        return switch (type) {
            case TASK -> RunState.PERFORMING;
            case TRACKED -> RunState.APPLYING;
            case DESTROY -> RunState.DESTROYING;
            case PROPOSED, TESTING -> RunState.FINISHED;
        };
    }
}
