package dev.countersign.policies;

import static dev.countersign.db.Tables.REPOSITORY_FILES;

import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.platform.Tx;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/**
 * A file that we follow in a project's repository.
 *
 * @param ref empty for the default branch; on a reported project, for every branch
 * @param path as a pointer gives it; for a shared file, the key of the host's namespace that shares it; else empty
 */
public record FollowedFile(UUID projectKey, Kind kind, String ref, String path) {

    /** As opposed to a file that is followed and does not exist. */
    public static final Condition IS_THERE =
            REPOSITORY_FILES.CHECKSUM.isNotNull().or(REPOSITORY_FILES.FAULT.isNotNull());

    public enum Kind {
        /** A branch's own policy. */
        OWN,
        /** The policy for those of an owner's repositories that have none. */
        SHARED,
        /** A policy that one of those points to. */
        REMOTE,
        CODEOWNERS;

        public Condition isThis() {
            return REPOSITORY_FILES.KIND.eq(DSL.inline(name()));
        }
    }

    public static FollowedFile of(RepositoryFilesRecord row) {
        return new FollowedFile(row.getProjectId(), Kind.valueOf(row.getKind()), row.getRef(), row.getPath());
    }

    public Optional<RepositoryFilesRecord> find(Tx tx) {
        return tx.sql().fetchOptional(REPOSITORY_FILES, isThis());
    }

    public Condition isThis() {
        return DSL.and(
                REPOSITORY_FILES.PROJECT_ID.eq(projectKey),
                kind.isThis(),
                REPOSITORY_FILES.REF.eq(ref),
                REPOSITORY_FILES.PATH.eq(path));
    }
}
