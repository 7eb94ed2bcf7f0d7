package dev.countersign.policies;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Takes in a policy project's file of GitLab policies. Only a valid one ever changes the policies in force. */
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

    public PolicyLimits limits() {
        return limits;
    }

    static Optional<PolicyFileState> find(Tx tx, UUID project) {
        return PolicyFileRows.find(tx, project, PolicyFile.PATH);
    }

    /** For a reported project. An invalid file is refused, and changes nothing. */
    public Written write(Tx tx, Project project, String content) {
        project.requireReported("its files come");
        PolicyFile file = PolicyFile.parse(content, limits);
        refuseIfAny(file.errors());
        return accept(tx, project, content, file, null);
    }

    /** For a connected project: what its default branch holds now. A file that is broken or gone leaves the last good one in force. */
    public void follow(Tx tx, Project project, Optional<byte[]> bytes, @Nullable String commitSha) {
        if (bytes.isEmpty()) {
            find(tx, project.key()).ifPresent(known -> vanish(tx, project, known));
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

    static RefusalException undeletable() {
        return RefusalException.invalid(
                PolicyFile.PATH + " cannot be deleted. To remove every policy, write \"approval_policy: []\".");
    }

    static void refuseIfAny(List<Diagnostic> errors) {
        if (!errors.isEmpty()) {
            throw new RefusalException(errors.stream().map(PolicyFiles::problem).toList());
        }
    }

    static RefusalException.Problem problem(Diagnostic error) {
        return new RefusalException.Problem(
                RefusalException.Code.INVALID_POLICY, error.message(), error.line(), error.column());
    }

    private Written accept(Tx tx, Project project, String content, PolicyFile file, @Nullable String commitSha) {
        Optional<PolicyFileState> before = find(tx, project.key());
        Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
        PolicyFileState state = PolicyFileRows.accept(tx, project, PolicyFile.PATH, content, file.warnings())
                .or(() -> before)
                .orElseThrow();
        if (before.filter(known -> content.equals(known.content())).isPresent()) {
            return new Written(state, null);
        }
        affected.addAll(mirror.update(tx, project, PolicyType.APPROVAL, file.policies(), commitSha));
        affected.addAll(mirror.update(tx, project, PolicyType.SCAN_EXECUTION, file.executionPolicies(), commitSha));
        return new Written(
                state, PolicyChanges.start(tx, PolicyChange.Kind.FILE_UPDATE, project, project, commitSha, affected));
    }

    /** One that was never valid leaves nothing to keep in force, and must not go on blocking the project's other files. */
    private static void vanish(Tx tx, Project project, PolicyFileState known) {
        if (known.content() == null) {
            Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
            PolicyFileRows.delete(tx, project, PolicyFile.PATH);
            PolicyReach.changed(tx, affected);
        } else {
            reject(tx, project, List.of(VANISHED));
        }
    }

    private static void reject(Tx tx, Project project, List<Diagnostic> errors) {
        if (PolicyFileRows.reject(tx, project, PolicyFile.PATH, errors)) {
            PolicyReach.changed(tx, PolicyFileRows.quotingItsState(tx, project));
        }
    }
}
