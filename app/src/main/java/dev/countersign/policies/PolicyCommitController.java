package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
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

    record ValidationError(
            String field,
            String level,
            String title,
            String message,
            @Nullable Integer line,
            @Nullable Integer column) {}

    private final Authorizer authorizer;
    private final PolicyCommits commits;

    PolicyCommitController(Authorizer authorizer, PolicyCommits commits) {
        this.authorizer = authorizer;
        this.commits = commits;
    }

    @MutationMapping
    PolicyCommits.Committed scanExecutionPolicyCommit(@Argument CommitInput input, @ContextValue Caller caller) {
        return commits.commit(
                caller,
                tx -> writablePolicyProject(tx, input.fullPath()),
                new PolicyEdit(input.operationMode(), input.name(), input.policyYaml()));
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
