package dev.countersign.policies;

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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Takes in a policy project's file. Only a valid one ever changes the policies in force. */
@Component
public final class PolicyFiles {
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
    public PolicyFileState write(Tx tx, Project project, String path, String content) {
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
        return accept(tx, project, content, file);
    }

    /** For a connected project: what its default branch holds now. A file that is broken or gone leaves the last good one in force. */
    public void follow(Tx tx, Project project, Optional<byte[]> bytes) {
        if (bytes.isEmpty()) {
            find(tx, project.key()).ifPresent(known -> reject(tx, project, List.of(VANISHED)));
            return;
        }
        PolicyFile file = PolicyFile.parse(bytes.get(), limits);
        if (file.valid()) {
            accept(tx, project, TextDecoder.decode(bytes.get()).orElseThrow(), file);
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

    private PolicyFileState accept(Tx tx, Project project, String content, PolicyFile file) {
        Optional<PolicyFileState> before = find(tx, project.key());
        boolean sameText =
                before.filter(known -> content.equals(known.content())).isPresent();
        if (sameText && before.get().errors().isEmpty()) {
            return before.get();
        }
        PolicyFileState state = new PolicyFileState(PolicyFile.PATH, content, List.of(), file.warnings(), tx.now());
        save(tx, project, before, state);
        Audit.record(
                tx,
                "policy_file.update",
                project.fullPath(),
                Map.of("path", state.path(), "sha256", Hashes.sha256(content)));
        if (!sameText) {
            mirror.update(tx, project, PolicyType.APPROVAL, file.policies());
            mirror.update(tx, project, PolicyType.SCAN_EXECUTION, file.executionPolicies());
        }
        return state;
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
        save(tx, project, before, state);
        Audit.record(
                tx, "policy_file.reject", project.fullPath(), Map.of("path", state.path(), "errors", state.faults()));
    }

    private static void save(Tx tx, Project project, Optional<PolicyFileState> before, PolicyFileState state) {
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
        // Until now every decision under a link to this project was an error that quoted the file's state.
        if (before.map(PolicyFileState::content).isEmpty()) {
            PolicyReach.changed(tx, PolicyConfigurations.namespacesUnder(project.key()));
        }
    }
}
