package dev.countersign.policies;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.MutationOutcome;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyCommitController {
    record CommitInput(String fullPath, String name, String policyYaml, PolicyEdit.Mode operationMode) {}

    record FileInput(
            String projectPath,
            String path,
            String content,
            @Nullable String title,
            @Nullable String replaces) {}

    record Checked(List<Diagnostic> warnings) {}

    record ValidationError(
            String field,
            String level,
            String title,
            String message,
            @Nullable Integer line,
            @Nullable Integer column) {}

    private final Authorizer authorizer;
    private final PolicyCommits commits;
    private final Transactions transactions;
    private final PermittedNamespaces permitted;
    private final FolderChecks checks;

    PolicyCommitController(
            Authorizer authorizer,
            PolicyCommits commits,
            Transactions transactions,
            PermittedNamespaces permitted,
            FolderChecks checks) {
        this.authorizer = authorizer;
        this.commits = commits;
        this.transactions = transactions;
        this.permitted = permitted;
        this.checks = checks;
    }

    @MutationMapping
    PolicyCommits.Committed scanExecutionPolicyCommit(@Argument CommitInput input, @ContextValue Caller caller) {
        return commits.commit(
                caller,
                tx -> writablePolicyProject(tx, input.fullPath()),
                new PolicyEdit(input.operationMode(), input.name(), input.policyYaml()));
    }

    @MutationMapping
    Checked policyFileCheck(@Argument FileInput input, @ContextValue Caller caller) {
        Project project = transactions.read(
                caller, tx -> permitted.project(tx, input.projectPath(), Permission.READ_POLICY_FILE));
        List<Diagnostic> own = checks.requireValid(caller.organizationId(), input.path(), input.content());
        return new Checked(transactions.read(caller, tx -> {
            var file = new PolicyFileState(input.path(), input.content(), List.of(), own, tx.now());
            return FolderFile.isAt(input.path())
                    ? file.warning(FolderContents.of(tx, project.key())
                                    .with(file)
                                    .disagreements())
                            .warnings()
                    : own;
        }));
    }

    @MutationMapping
    PolicyCommits.Committed policyFilePropose(@Argument FileInput input, @ContextValue Caller caller) {
        Project project = transactions.read(caller, tx -> {
            Project found = permitted.project(tx, input.projectPath(), Permission.WRITE_POLICY_FILE);
            PolicyFileRows.requireUnchanged(tx, found, input.path(), input.replaces());
            return found;
        });
        if (!project.connected()) {
            throw RefusalException.conflict(
                    project.fullPath() + " is on no Git host, so it takes no merge request. Use policyFileUpdate.");
        }
        checks.requireValid(caller.organizationId(), input.path(), input.content());
        String title = Inputs.name("title", requireNonNullElse(input.title(), "Update " + input.path()));
        return commits.propose(caller, project, input.path(), title, current -> input.content());
    }

    @SchemaMapping(typeName = "ScanExecutionPolicyCommitPayload")
    List<ValidationError> validationErrors(DataFetchingEnvironment environment) {
        return MutationOutcome.of(environment).problems().stream()
                .filter(problem -> problem.code() == RefusalException.Code.INVALID_POLICY)
                .map(problem -> problem.line() == null
                        ? new ValidationError("base", "error", "Invalid policy file", problem.message(), null, null)
                        : new ValidationError(
                                "policyYaml",
                                "error",
                                "Invalid policy",
                                problem.message(),
                                problem.line(),
                                problem.column()))
                .toList();
    }

    /** Those who write the policies need no role where they are linked. */
    private Project writablePolicyProject(Tx tx, String fullPath) {
        Namespace namespace = Namespaces.find(tx, fullPath).orElseThrow(NotFoundException::new);
        PolicyConfigurations.Link link = PolicyConfigurations.own(tx, namespace)
                .orElseThrow(() -> authorizer.can(tx, Permission.READ_POLICY, namespace.key())
                        ? PolicyConfigurations.noLink(namespace)
                        : new NotFoundException());
        Project project = Namespaces.project(tx, link.policyProjectKey());
        authorizer.require(tx, Permission.WRITE_POLICY_FILE, project);
        return project;
    }
}
