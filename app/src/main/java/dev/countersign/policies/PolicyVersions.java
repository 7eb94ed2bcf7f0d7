package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_VERSIONS;

import dev.countersign.access.Caller;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Keeps each text that a policy has had. */
final class PolicyVersions {
    record Version(
            int number,
            Instant createdAt,
            @Nullable String author,
            @Nullable String commitSha,
            String checksum) {}

    private PolicyVersions() {}

    static void add(Tx tx, UUID policy, Blob text, @Nullable String commitSha) {
        tx.sql()
                .insertInto(POLICY_VERSIONS)
                .set(POLICY_VERSIONS.POLICY_ID, policy)
                .set(
                        POLICY_VERSIONS.NUMBER,
                        DSL.select(DSL.count().plus(1))
                                .from(POLICY_VERSIONS)
                                .where(POLICY_VERSIONS.POLICY_ID.eq(policy)))
                .set(POLICY_VERSIONS.CHECKSUM, text.hash())
                .set(POLICY_VERSIONS.CREATED_AT, tx.now())
                .set(POLICY_VERSIONS.AUTHOR, Caller.of(tx).map(Caller::label).orElse(null))
                .set(POLICY_VERSIONS.COMMIT_SHA, commitSha)
                .execute();
    }

    /** Newest first. */
    static List<Version> of(Tx tx, UUID policy) {
        return tx.sql()
                .selectFrom(POLICY_VERSIONS)
                .where(POLICY_VERSIONS.POLICY_ID.eq(policy))
                .orderBy(POLICY_VERSIONS.NUMBER.desc())
                .fetch(row -> new Version(
                        row.getNumber(), row.getCreatedAt(), row.getAuthor(), row.getCommitSha(), row.getChecksum()));
    }
}
