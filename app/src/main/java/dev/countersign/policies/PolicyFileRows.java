package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_FILES;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.PolicyFilesRecord;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The last known state of each file of a policy project. */
final class PolicyFileRows {
    /** What a policy project has to have, for sentences. */
    static final String EXPECTED = PolicyFile.PATH + ", " + Manifest.FOLDER + "/*" + Listing.BOT_SUFFIX + " or "
            + Manifest.FOLDER + "/*" + Listing.REGO_SUFFIX;

    static final Condition IN_THE_FOLDER = POLICY_FILES.PATH.startsWith(Manifest.FOLDER + "/");

    /** A file of one policy that has never been valid is an error within that policy's scope alone. */
    private static final Condition BLOCKS_ALL =
            POLICY_FILES.PATH.in(PolicyFile.PATH, Manifest.PATH).and(POLICY_FILES.CONTENT.isNull());

    private PolicyFileRows() {}

    static Optional<PolicyFileState> find(Tx tx, UUID project, String path) {
        return all(tx, project, POLICY_FILES.PATH.eq(path)).stream().findFirst();
    }

    /** By path. */
    static List<PolicyFileState> all(Tx tx, UUID project, Condition which) {
        return tx.sql()
                .selectFrom(POLICY_FILES)
                .where(POLICY_FILES.PROJECT_ID.eq(project), which)
                .orderBy(POLICY_FILES.PATH)
                .fetch(PolicyFileState::of);
    }

    /** Whether nobody can tell what the policy project asks: it has no policy file, or no text for one that all depends on. */
    static Condition isUnreadable(Field<UUID> project) {
        Condition itsOwn = POLICY_FILES.PROJECT_ID.eq(project);
        Condition holdsPolicies =
                POLICY_FILES.PATH.eq(PolicyFile.PATH).or(IN_THE_FOLDER.and(POLICY_FILES.PATH.ne(Manifest.PATH)));
        return DSL.exists(DSL.selectOne().from(POLICY_FILES).where(itsOwn, BLOCKS_ALL))
                .orNotExists(DSL.selectOne().from(POLICY_FILES).where(itsOwn, holdsPolicies));
    }

    static Optional<PolicyFileState> whyUnreadable(Tx tx, UUID project) {
        return all(tx, project, BLOCKS_ALL).stream().findFirst();
    }

    /** The projects whose every decision is an error that quotes the state of the policy project's files. */
    static Set<UUID> quotingItsState(Tx tx, Project project) {
        return new HashSet<>(tx.sql()
                .fetchValues(
                        GovernedProjects.underUnreadable(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project.key()))));
    }

    /** Empty if that was its state already. */
    static Optional<PolicyFileState> accept(
            Tx tx, Project project, String path, String content, List<Diagnostic> warnings) {
        if (find(tx, project.key(), path)
                .filter(known ->
                        content.equals(known.content()) && known.errors().isEmpty())
                .isPresent()) {
            return Optional.empty();
        }
        PolicyFileState state = new PolicyFileState(path, content, List.of(), warnings, tx.now());
        save(tx, project, state);
        Audit.record(
                tx, "policy_file.update", project.fullPath(), Map.of("path", path, "sha256", Hashes.sha256(content)));
        return Optional.of(state);
    }

    /** The last good text stays. Returns whether the errors are news. */
    static boolean reject(Tx tx, Project project, String path, List<Diagnostic> errors) {
        Optional<PolicyFileState> before = find(tx, project.key(), path);
        if (before.filter(known -> known.errors().equals(errors)).isPresent()) {
            return false;
        }
        PolicyFileState state = new PolicyFileState(
                path,
                before.map(PolicyFileState::content).orElse(null),
                errors,
                before.map(PolicyFileState::warnings).orElse(List.of()),
                tx.now());
        save(tx, project, state);
        Audit.record(tx, "policy_file.reject", project.fullPath(), Map.of("path", path, "errors", state.faults()));
        return true;
    }

    /** Returns whether there was such a file. */
    static boolean delete(Tx tx, Project project, String path) {
        int deleted = tx.sql()
                .deleteFrom(POLICY_FILES)
                .where(POLICY_FILES.PROJECT_ID.eq(project.key()), POLICY_FILES.PATH.eq(path))
                .execute();
        if (deleted > 0) {
            Audit.record(tx, "policy_file.delete", project.fullPath(), Map.of("path", path));
        }
        return deleted > 0;
    }

    private static void save(Tx tx, Project project, PolicyFileState state) {
        PolicyFilesRecord row = new PolicyFilesRecord();
        row.setProjectId(project.key());
        row.setPath(state.path());
        row.setContent(state.content());
        row.setErrors(StoredJson.column(state.errors()));
        row.setWarnings(StoredJson.column(state.warnings()));
        row.setUpdatedAt(state.updatedAt());
        tx.sql()
                .insertInto(POLICY_FILES)
                .set(row)
                .onConflict(POLICY_FILES.ORGANIZATION_ID, POLICY_FILES.PROJECT_ID, POLICY_FILES.PATH)
                .doUpdate()
                .set(row)
                .execute();
    }

    /** Saving over someone else's change would undo it unseen. Null asks for no such check. */
    static void requireUnchanged(Tx tx, Project project, String path, @Nullable String checksum) {
        if (checksum != null
                && !find(tx, project.key(), Inputs.storable(path))
                        .map(PolicyFileState::checksum)
                        .orElse("")
                        .equals(checksum)) {
            throw RefusalException.conflict(Inputs.quote(path)
                    + " has changed since you read it. Read it again, and repeat your change there.");
        }
    }
}
