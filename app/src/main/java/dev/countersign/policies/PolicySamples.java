package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_SAMPLES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.countersign.engine.rego.RegoResult;
import dev.countersign.engine.rego.RegoRuling;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;

/** The inputs that Rego policies have asked to have kept: for each policy, the last hundred of a week. */
public final class PolicySamples {
    private static final int KEPT = 100;
    private static final Duration LIFE = Duration.ofDays(7);
    private static final int LARGEST_INPUT = 4 * 1024 * 1024;

    /** One that is not stored yet. The subject is the merge request or run, as people name it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Taken(UUID policy, String checksum, UUID project, String subject, RegoResult result, byte[] input) {
        /** Empty unless the policy asked. */
        public static Optional<Taken> of(RegoRuling ruling, String checksum, UUID project, String subject) {
            byte[] input = ruling.sample();
            return input == null || input.length > LARGEST_INPUT
                    ? Optional.empty()
                    : Optional.of(new Taken(
                            StoredPolicy.key(ruling.outcome().id()),
                            checksum,
                            project,
                            subject,
                            requireNonNull(ruling.result()),
                            input));
        }
    }

    /** A stored one, without its input. */
    record Sample(UUID key, UUID projectKey, String subject, Instant createdAt, String checksum, RegoResult result) {
        static final String TYPE = "PolicySample";

        static Sample of(org.jooq.Record row) {
            return new Sample(
                    row.get(POLICY_SAMPLES.ID),
                    row.get(POLICY_SAMPLES.PROJECT_ID),
                    row.get(POLICY_SAMPLES.SUBJECT),
                    row.get(POLICY_SAMPLES.CREATED_AT),
                    row.get(POLICY_SAMPLES.CHECKSUM),
                    StoredJson.read(row.get(POLICY_SAMPLES.RESULT), RegoResult.class));
        }

        public String id() {
            return Ids.global(TYPE, key);
        }
    }

    private PolicySamples() {}

    public static void keep(Tx tx, List<Taken> samples) {
        samples.stream()
                .collect(groupingBy(Taken::policy, TreeMap::new, toList()))
                .forEach((policy, its) -> {
                    its.subList(Math.max(0, its.size() - KEPT), its.size()).forEach(sample -> insert(tx, sample));
                    tx.sql()
                            .deleteFrom(POLICY_SAMPLES)
                            .where(POLICY_SAMPLES.ID.in(DSL.select(POLICY_SAMPLES.ID)
                                    .from(POLICY_SAMPLES)
                                    .where(POLICY_SAMPLES.POLICY_ID.eq(policy))
                                    .orderBy(POLICY_SAMPLES.ID.desc())
                                    .offset(KEPT)))
                            .execute();
                });
    }

    /** Those that are still kept. */
    static SelectConditionStep<org.jooq.Record> select(Tx tx, Condition which) {
        return tx.sql()
                .select(List.of(
                        POLICY_SAMPLES.ID,
                        POLICY_SAMPLES.PROJECT_ID,
                        POLICY_SAMPLES.SUBJECT,
                        POLICY_SAMPLES.CREATED_AT,
                        POLICY_SAMPLES.CHECKSUM,
                        POLICY_SAMPLES.RESULT))
                .from(POLICY_SAMPLES)
                .where(which, expired(tx).not());
    }

    static Optional<String> input(Tx tx, Sample sample) {
        return tx.sql()
                .select(POLICY_SAMPLES.INPUT)
                .from(POLICY_SAMPLES)
                .where(POLICY_SAMPLES.ID.eq(sample.key()))
                .fetchOptional(row -> StoredJson.unpack(row.value1(), String.class));
    }

    static Condition expired(Tx tx) {
        return POLICY_SAMPLES.CREATED_AT.lt(tx.now().minus(LIFE));
    }

    private static void insert(Tx tx, Taken sample) {
        tx.sql()
                .insertInto(POLICY_SAMPLES)
                .set(POLICY_SAMPLES.ID, Ids.next())
                .set(POLICY_SAMPLES.POLICY_ID, sample.policy())
                .set(POLICY_SAMPLES.PROJECT_ID, sample.project())
                .set(POLICY_SAMPLES.SUBJECT, sample.subject())
                .set(POLICY_SAMPLES.CREATED_AT, tx.now())
                .set(POLICY_SAMPLES.CHECKSUM, sample.checksum())
                .set(POLICY_SAMPLES.RESULT, StoredJson.column(sample.result()))
                .set(POLICY_SAMPLES.INPUT, StoredJson.pack(new String(sample.input(), UTF_8)))
                .execute();
    }
}
