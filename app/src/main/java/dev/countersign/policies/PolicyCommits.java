package dev.countersign.policies;

import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.EditRefusedException;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Changes a policy project: at once on a reported one, by a merge request on a connected one. */
@Component
class PolicyCommits {
    record Committed(
            String branch,
            @Nullable String mergeRequestIid,
            @Nullable String webUrl,
            @Nullable PolicyChange change) {}

    private final Transactions transactions;
    private final PolicyFiles files;
    private final PolicyLimits limits;
    private final PolicyProposals proposals;

    PolicyCommits(Transactions transactions, PolicyFiles files, Limits limits, PolicyProposals proposals) {
        this.transactions = transactions;
        this.files = files;
        this.limits = PolicyFiles.limitsFrom(limits);
        this.proposals = proposals;
    }

    /** The policy project is asked for again in the transaction that writes, and refuses a caller who may not. */
    Committed commit(Caller caller, Function<Tx, Project> policyProject, PolicyEdit edit) {
        Project project = transactions.read(caller, policyProject);
        return project.connected()
                ? propose(caller, project, PolicyFile.PATH, edit.title(), current -> apply(edit, current))
                : transactions.restructure(caller, tx -> write(tx, policyProject.apply(tx), edit));
    }

    private Committed write(Tx tx, Project project, PolicyEdit edit) {
        String text = apply(edit, PolicyFiles.find(tx, project.key()).map(PolicyFileState::content));
        return new Committed(
                project.defaultBranch(),
                null,
                null,
                files.write(tx, project, text).change());
    }

    /** The change is given the file as the host has it now. */
    Committed propose(
            Caller caller, Project project, String path, String title, Function<Optional<String>, String> change) {
        PolicyProposals.Current current = proposals.read(caller, project, path);
        String text = change.apply(current.text());
        if (current.text().equals(Optional.of(text))) {
            throw RefusalException.conflict("The file says that already, so there is nothing to propose.");
        }
        PolicyProposals.Proposed proposed = proposals.propose(caller, project, current, text, title);
        transactions.writeAndForget(
                caller,
                tx -> Audit.record(
                        tx,
                        "policy_file.propose",
                        project.fullPath(),
                        Map.of(
                                "title",
                                title,
                                "path",
                                path,
                                "branch",
                                proposed.branch(),
                                "iid",
                                proposed.iid(),
                                "sha256",
                                Hashes.sha256(text))));
        return new Committed(proposed.branch(), String.valueOf(proposed.iid()), proposed.webUrl(), null);
    }

    private String apply(PolicyEdit edit, Optional<String> file) {
        try {
            return edit.applyTo(file.orElse(""), limits);
        } catch (EditRefusedException refused) {
            throw switch (refused.reason()) {
                case INVALID_POLICY ->
                    new RefusalException(
                            refused.faults().stream().map(PolicyFiles::problem).toList());
                case INVALID_FILE -> new RefusalException(RefusalException.Code.INVALID_POLICY, refused.getMessage());
                case NAME_TAKEN -> RefusalException.duplicate(refused.getMessage());
                case CONFLICT -> RefusalException.conflict(refused.getMessage());
            };
        }
    }
}
