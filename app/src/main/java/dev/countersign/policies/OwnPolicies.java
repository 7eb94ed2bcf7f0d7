package dev.countersign.policies;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.REPOSITORY_FILES;

import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Record2;
import org.jooq.Record3;
import org.jooq.Select;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * The policy-bot files that a project has without any link.
 *
 * @param otherwise the one for a branch that has none: its owner's shared file, or what was reported for all branches
 * @param governs whether the default branch or a protected one has a policy. Any writer can give one to another branch
 */
public record OwnPolicies(
        Map<String, Found> byBranch, @Nullable Found otherwise, boolean governs) {
    static final OwnPolicies NONE = new OwnPolicies(Map.of(), null, false);

    /** A connection can say otherwise. */
    public static final String USUAL_PATH = ".policy.yml";

    /**
     * Where the lookup ends.
     *
     * @param fileKey the file that holds the rules, past any pointer
     * @param homeKey the project that has that file
     * @param checksum null when there is a fault
     */
    public record Found(
            UUID fileKey,
            UUID homeKey,
            String label,
            @Nullable String checksum,
            @Nullable String fault) {}

    private static final dev.countersign.db.tables.RepositoryFiles TARGET = REPOSITORY_FILES.as("target");
    private static final dev.countersign.db.tables.HostRepositories HOLDER = HOST_REPOSITORIES.as("holder");
    private static final Condition IS_THERE =
            REPOSITORY_FILES.CHECKSUM.isNotNull().or(REPOSITORY_FILES.FAULT.isNotNull());

    public Optional<Found> forBranch(String branch) {
        return Optional.ofNullable(byBranch.getOrDefault(branch, otherwise));
    }

    /** A project with none has no entry. */
    static Map<UUID, OwnPolicies> of(Tx tx, Set<UUID> projects) {
        Table<?> reach = reach(DSL.noCondition()).asTable("reach", "project_id", "file_id");
        Field<UUID> project = DSL.field(DSL.name("reach", "project_id"), UUID.class);
        Map<UUID, OwnPolicies> all = new HashMap<>();
        tx.sql()
                .select(project, REPOSITORY_FILES, TARGET)
                .from(reach)
                .join(REPOSITORY_FILES)
                .on(REPOSITORY_FILES.ID.eq(DSL.field(DSL.name("reach", "file_id"), UUID.class)))
                .leftJoin(TARGET)
                .on(TARGET.ID.eq(REPOSITORY_FILES.TARGET_ID))
                .where(SqlArrays.among(project, projects), IS_THERE)
                .fetchGroups(project)
                .forEach((key, rows) -> all.put(key, of(rows)));
        return all;
    }

    /** The projects that have a policy of this kind on some branch. */
    static Select<Record1<UUID>> projects() {
        return projectsReading(IS_THERE);
    }

    /** The projects whose lookup passes through, or ends at, one of these files. */
    static Select<Record1<UUID>> projectsUsing(Select<Record1<UUID>> files) {
        return projectsReading(REPOSITORY_FILES.ID.in(files).or(REPOSITORY_FILES.TARGET_ID.in(files)))
                .union(DSL.select(REPOSITORY_FILES.PROJECT_ID)
                        .from(REPOSITORY_FILES)
                        .where(REPOSITORY_FILES.ID.in(files), FollowedFile.Kind.CODEOWNERS.isThis()));
    }

    private static Select<Record1<UUID>> projectsReading(Condition files) {
        return DSL.select(DSL.field(DSL.name("reach", "project_id"), UUID.class))
                .from(reach(files).asTable("reach", "project_id", "file_id"));
    }

    /** Each project, with each of these files at which its lookup could start. */
    private static Select<Record2<UUID, UUID>> reach(Condition files) {
        return DSL.select(REPOSITORY_FILES.PROJECT_ID, REPOSITORY_FILES.ID)
                .from(REPOSITORY_FILES)
                .where(FollowedFile.Kind.OWN.isThis(), files)
                .unionAll(DSL.select(HOST_REPOSITORIES.ID, REPOSITORY_FILES.ID)
                        .from(REPOSITORY_FILES)
                        .join(HOLDER)
                        .on(HOLDER.ID.eq(REPOSITORY_FILES.PROJECT_ID))
                        .join(HOST_REPOSITORIES)
                        .on(HOST_REPOSITORIES.HOST_NAMESPACE_ID.eq(HOLDER.HOST_NAMESPACE_ID))
                        .where(FollowedFile.Kind.SHARED.isThis(), files));
    }

    private static OwnPolicies of(List<Record3<UUID, RepositoryFilesRecord, RepositoryFilesRecord>> rows) {
        Map<String, Found> byBranch = new HashMap<>();
        Found otherwise = null;
        boolean governs = false;
        for (var row : rows) {
            RepositoryFilesRecord file = row.value2();
            Found found = found(file, row.value3());
            if (file.getRef().isEmpty()) {
                otherwise = found;
            } else {
                byBranch.put(file.getRef(), found);
            }
            governs |= file.getGuarded();
        }
        return new OwnPolicies(byBranch, otherwise, governs);
    }

    private static Found found(RepositoryFilesRecord file, @Nullable RepositoryFilesRecord target) {
        if (file.getTargetId() == null) {
            return ending(file);
        }
        if (target == null || target.getId() == null) {
            return failing(file, "It points to a repository that is no longer imported.");
        }
        return target.getChecksum() == null && target.getFault() == null
                ? failing(file, "It points to " + target.getLabel() + ", which does not exist.")
                : ending(target);
    }

    private static Found ending(RepositoryFilesRecord file) {
        return file.getFault() == null
                ? new Found(file.getId(), file.getProjectId(), file.getLabel(), file.getChecksum(), null)
                : failing(file, file.getFault());
    }

    private static Found failing(RepositoryFilesRecord file, String fault) {
        return new Found(file.getId(), file.getProjectId(), file.getLabel(), null, fault);
    }
}
