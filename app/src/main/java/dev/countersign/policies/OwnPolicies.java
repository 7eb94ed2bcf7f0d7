package dev.countersign.policies;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.REPOSITORY_FILES;

import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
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
import org.jooq.Record5;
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

    /** The id of its outcome in a decision. */
    public static final String ID = "repository-policy";

    /** A connection can say otherwise. */
    public static final String USUAL_PATH = ".policy.yml";

    /**
     * Where the lookup ends.
     *
     * @param fileKey the file that holds the rules, past any pointer
     * @param homeKey the project that has that file
     * @param checksum null when there is a fault
     * @param way the file that it starts at, and any that this points to
     */
    public record Found(
            UUID fileKey,
            UUID homeKey,
            String label,
            @Nullable String checksum,
            @Nullable String fault,
            List<FollowedFile> way) {

        Found labelled(String other) {
            return new Found(fileKey, homeKey, other, checksum, fault, way);
        }
    }

    private static final dev.countersign.db.tables.RepositoryFiles TARGET = REPOSITORY_FILES.as("target");

    public Optional<Found> forBranch(String branch) {
        return Optional.ofNullable(byBranch.getOrDefault(branch, otherwise));
    }

    /** A project in which no file is followed has no entry. */
    static Map<UUID, OwnPolicies> of(Tx tx, Set<UUID> projects) {
        Table<?> reach = reach(DSL.noCondition()).asTable("reach", "project_id", "file_id");
        Field<UUID> project = DSL.field(DSL.name("reach", "project_id"), UUID.class);
        Map<UUID, OwnPolicies> all = new HashMap<>();
        tx.sql()
                .select(project, REPOSITORY_FILES, TARGET, PROJECTS.DEFAULT_BRANCH, DSL.field(project.in(switched())))
                .from(reach)
                .join(PROJECTS)
                .on(PROJECTS.ID.eq(project))
                .join(REPOSITORY_FILES)
                .on(REPOSITORY_FILES.ID.eq(DSL.field(DSL.name("reach", "file_id"), UUID.class)))
                .leftJoin(TARGET)
                .on(TARGET.ID.eq(REPOSITORY_FILES.TARGET_ID))
                .where(SqlArrays.among(project, projects), FollowedFile.IS_THERE.or(REPOSITORY_FILES.GUARDED))
                .fetchGroups(project)
                .forEach((key, rows) -> all.put(key, of(rows)));
        return all;
    }

    /** The projects that have a policy of this kind on some branch, or have to. */
    static Select<Record1<UUID>> projects() {
        return projectsReading(FollowedFile.IS_THERE).union(switched());
    }

    /** The projects whose lookup passes through, or ends at, one of these files. */
    static Select<Record1<UUID>> projectsUsing(Select<Record1<UUID>> files) {
        return projectsReading(REPOSITORY_FILES.ID.in(files).or(REPOSITORY_FILES.TARGET_ID.in(files)))
                .union(DSL.select(REPOSITORY_FILES.PROJECT_ID)
                        .from(REPOSITORY_FILES)
                        .where(REPOSITORY_FILES.ID.in(files), FollowedFile.Kind.CODEOWNERS.isThis()));
    }

    /** From policy-bot. */
    private static Select<Record1<UUID>> switched() {
        return DSL.select(HOST_REPOSITORIES.ID).from(HOST_REPOSITORIES).where(HOST_REPOSITORIES.BOT_SWITCH.isNotNull());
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
                        .join(HOST_REPOSITORIES)
                        .on(HOST_REPOSITORIES
                                .HOST_NAMESPACE_ID
                                .cast(String.class)
                                .eq(REPOSITORY_FILES.PATH))
                        .where(FollowedFile.Kind.SHARED.isThis(), files));
    }

    private static OwnPolicies of(
            List<Record5<UUID, RepositoryFilesRecord, RepositoryFilesRecord, String, Boolean>> rows) {
        Map<String, Found> byBranch = new HashMap<>();
        List<String> guardedWithout = new ArrayList<>();
        Found otherwise = null;
        boolean governs = false;
        for (var row : rows) {
            RepositoryFilesRecord file = row.value2();
            if (!isThere(file)) {
                guardedWithout.add(file.getRef());
                continue;
            }
            if (file.getRef().isEmpty()) {
                otherwise = found(file, row.value3());
            } else {
                byBranch.put(file.getRef(), found(file, row.value3()));
            }
            governs |= file.getGuarded();
        }
        // There policy-bot posts no status, so its required check blocks. Our pass in its place would open the branch.
        String defaultBranch = rows.get(0).value4();
        Found ofDefault = byBranch.get(defaultBranch);
        if (otherwise == null && ofDefault != null) {
            guardedWithout.stream()
                    .filter(branch -> !branch.isEmpty())
                    .forEach(branch ->
                            byBranch.put(branch, ofDefault.labelled(ofDefault.label() + ", as for " + defaultBranch)));
        }
        // For the same reason, once our check has replaced policy-bot's, a branch is not let go for having no file.
        if (otherwise == null && rows.get(0).value5()) {
            for (var row : rows) {
                RepositoryFilesRecord file = row.value2();
                if (!isThere(file)) {
                    Found missing = at(
                            file,
                            "There is no such file, and the repository has been switched from policy-bot, which would block too. Add the file, or undo the switch.",
                            List.of(FollowedFile.of(file)));
                    if (file.getRef().isEmpty()) {
                        otherwise = missing;
                    } else {
                        byBranch.putIfAbsent(file.getRef(), missing);
                    }
                }
            }
            governs = true;
        }
        return new OwnPolicies(byBranch, otherwise, governs);
    }

    private static Found found(RepositoryFilesRecord file, @Nullable RepositoryFilesRecord target) {
        List<FollowedFile> start = List.of(FollowedFile.of(file));
        if (file.getTargetId() == null) {
            return at(file, file.getFault(), start);
        }
        if (target == null || target.getId() == null) {
            return at(file, "It points to a repository that is no longer imported.", start);
        }
        List<FollowedFile> both = List.of(FollowedFile.of(file), FollowedFile.of(target));
        return isThere(target)
                ? at(target, target.getFault(), both)
                : at(file, "It points to " + target.getLabel() + ", which does not exist.", both);
    }

    private static Found at(RepositoryFilesRecord file, @Nullable String fault, List<FollowedFile> way) {
        return new Found(
                file.getId(),
                file.getProjectId(),
                file.getLabel(),
                fault == null ? file.getChecksum() : null,
                fault,
                way);
    }

    private static boolean isThere(RepositoryFilesRecord file) {
        return file.getChecksum() != null || file.getFault() != null;
    }
}
