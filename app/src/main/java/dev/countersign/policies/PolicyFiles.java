package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_FILES;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.PolicyFilesRecord;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Takes in a policy project's file. Only a valid one ever changes the policies in force. */
@Component
public final class PolicyFiles {
    /**
     * The file after a write.
     *
     * @param change null if the text was the same already
     */
    public record Written(
            PolicyFileState policyFile, @Nullable PolicyChange change) {}

    private static final Diagnostic VANISHED = new Diagnostic(
            "The file is no longer on the default branch. To remove every policy, write \"approval_policy: []\".",
            1,
            1);

    private final PolicyLimits limits;
    private final PolicyMirror mirror;

    PolicyFiles(Limits limits, PolicyMirror mirror) {
        this.limits = limitsFrom(limits);
        this.mirror = mirror;
    }

    static PolicyLimits limitsFrom(Limits limits) {
        return new PolicyLimits(
                Math.toIntExact(limits.policyFileSize().toBytes()),
                limits.policiesPerFile(),
                limits.rulesPerPolicy(),
                limits.policyNesting(),
                limits.policyNodes());
    }

    public int maxBytes() {
        return limits.maxBytes();
    }

    static Optional<PolicyFileState> find(Tx tx, UUID project) {
        return tx.sql()
                .fetchOptional(POLICY_FILES, POLICY_FILES.PROJECT_ID.eq(project), POLICY_FILES.PATH.eq(PolicyFile.PATH))
                .map(PolicyFileState::of);
    }

    /** For a reported project. An invalid file is refused, and changes nothing. */
    public Written write(Tx tx, Project project, String path, String content) {
        project.requireReported("its files come");
        if (!path.equals(PolicyFile.PATH)) {
            throw RefusalException.invalid(
                    "Policies are read from " + PolicyFile.PATH + ", not " + Inputs.quote(path) + ".");
        }
        PolicyFile file = PolicyFile.parse(content, limits);
        if (!file.valid()) {
            throw new RefusalException(
                    file.errors().stream().map(PolicyFiles::problem).toList());
        }
        return accept(tx, project, content, file, null);
    }

    /** For a connected project: what its default branch holds now. A file that is broken or gone leaves the last good one in force. */
    public void follow(Tx tx, Project project, Optional<byte[]> bytes, @Nullable String commitSha) {
        if (bytes.isEmpty()) {
            find(tx, project.key()).ifPresent(known -> reject(tx, project, List.of(VANISHED)));
            return;
        }
        PolicyFile file = PolicyFile.parse(bytes.get(), limits);
        if (file.valid()) {
            accept(tx, project, TextDecoder.decode(bytes.get()).orElseThrow(), file, commitSha);
        } else {
            reject(tx, project, file.errors());
        }
    }

    /** For a connected project whose host refuses to give the file. The last good one stays in force. */
    public static void cannotRead(Tx tx, Project project, String reason) {
        reject(tx, project, List.of(new Diagnostic(reason, 1, 1)));
    }

    static RefusalException.Problem problem(Diagnostic error) {
        return new RefusalException.Problem(
                RefusalException.Code.INVALID_POLICY, error.message(), error.line(), error.column());
    }

    private Written accept(Tx tx, Project project, String content, PolicyFile file, @Nullable String commitSha) {
        Optional<PolicyFileState> before = find(tx, project.key());
        boolean sameText =
                before.filter(known -> content.equals(known.content())).isPresent();
        if (sameText && before.get().errors().isEmpty()) {
            return new Written(before.get(), null);
        }
        PolicyFileState state = new PolicyFileState(PolicyFile.PATH, content, List.of(), file.warnings(), tx.now());
        Set<UUID> affected = quotingItsState(tx, project);
        save(tx, project, state);
        Audit.record(
                tx,
                "policy_file.update",
                project.fullPath(),
                Map.of("path", state.path(), "sha256", Hashes.sha256(content)));
        if (sameText) {
            return new Written(state, null);
        }
        affected.addAll(mirror.update(tx, project, PolicyType.APPROVAL, file.policies(), commitSha));
        affected.addAll(mirror.update(tx, project, PolicyType.SCAN_EXECUTION, file.executionPolicies(), commitSha));
        return new Written(
                state, PolicyChanges.start(tx, PolicyChange.Kind.FILE_UPDATE, project, project, commitSha, affected));
    }

    /** While a file has never been valid, every decision under a link to it is an error that quotes its state. */
    private static Set<UUID> quotingItsState(Tx tx, Project project) {
        return new HashSet<>(tx.sql()
                .fetchValues(
                        GovernedProjects.underUnreadable(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project.key()))));
    }

    private static void reject(Tx tx, Project project, List<Diagnostic> errors) {
        Optional<PolicyFileState> before = find(tx, project.key());
        if (before.filter(known -> known.errors().equals(errors)).isPresent()) {
            return;
        }
        PolicyFileState state = new PolicyFileState(
                PolicyFile.PATH,
                before.map(PolicyFileState::content).orElse(null),
                errors,
                before.map(PolicyFileState::warnings).orElse(List.of()),
                tx.now());
        save(tx, project, state);
        PolicyReach.changed(tx, quotingItsState(tx, project));
        Audit.record(
                tx, "policy_file.reject", project.fullPath(), Map.of("path", state.path(), "errors", state.faults()));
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
}
