package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.MutationOutcome;
import graphql.schema.DataFetchingEnvironment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyProjectController {
    record FileInput(String projectPath, String path, String content) {}

    record ChangePayload(@Nullable PolicyChange change) {}

    record CreateInput(String fullPath) {}

    record AssignInput(String fullPath, String securityPolicyProjectId) {}

    record UnassignInput(String fullPath) {}

    record SecurityPolicyLink(String namespacePath, String policyProjectPath, List<String> errors) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final PolicyFiles files;
    private final NewPolicyProjects newProjects;

    PolicyProjectController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            PolicyFiles files,
            NewPolicyProjects newProjects) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.files = files;
        this.newProjects = newProjects;
    }

    @SchemaMapping
    @Nullable
    PolicyFileState policyFile(Project project, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> PolicyFiles.find(tx, project.key())
                                .filter(file -> authorizer.can(tx, Permission.READ_POLICY_FILE, project.key())))
                .orElse(null);
    }

    @SchemaMapping(typeName = "Namespace")
    List<SecurityPolicyLink> securityPolicyLinks(Namespace namespace, @ContextValue Caller caller) {
        return transactions.read(
                caller,
                tx -> authorizer.can(tx, Permission.READ_POLICY, namespace.key())
                        ? PolicyConfigurations.inForce(tx, namespace).stream()
                                .map(link -> describe(tx, link))
                                .sorted(Comparator.comparing(SecurityPolicyLink::namespacePath))
                                .toList()
                        : List.of());
    }

    @SchemaMapping(typeName = "Namespace")
    @Nullable
    Project securityPolicyProject(Namespace namespace, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> PolicyConfigurations.own(tx, namespace)
                                .filter(link -> authorizer.can(tx, Permission.READ_PROJECT, link.policyProjectKey()))
                                .map(link -> Namespaces.project(tx, link.policyProjectKey())))
                .orElse(null);
    }

    @SchemaMapping(typeName = "PolicyFileUpdatePayload")
    List<Diagnostic> validationErrors(DataFetchingEnvironment environment) {
        List<Diagnostic> errors = new ArrayList<>();
        for (RefusalException.Problem problem : MutationOutcome.of(environment).problems()) {
            if (problem.line() != null && problem.column() != null) {
                errors.add(new Diagnostic(problem.message(), problem.line(), problem.column()));
            }
        }
        return errors;
    }

    @MutationMapping
    PolicyFiles.Written policyFileUpdate(@Argument FileInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Project project = permitted.project(tx, input.projectPath(), Permission.WRITE_POLICY_FILE);
            return files.write(tx, project, input.path(), input.content());
        });
    }

    @MutationMapping
    NewPolicyProjects.Created securityPolicyProjectCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        return transactions.restructure(
                caller,
                tx -> newProjects.create(
                        tx, caller, permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT)));
    }

    @MutationMapping
    ChangePayload securityPolicyProjectAssign(@Argument AssignInput input, @ContextValue Caller caller) {
        return new ChangePayload(transactions
                .restructure(
                        caller,
                        tx -> PolicyConfigurations.link(
                                tx,
                                permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT),
                                permitted.projectById(
                                        tx, input.securityPolicyProjectId(), Permission.READ_POLICY_FILE)))
                .orElse(null));
    }

    @MutationMapping
    ChangePayload securityPolicyProjectUnassign(@Argument UnassignInput input, @ContextValue Caller caller) {
        return new ChangePayload(transactions.restructure(
                caller,
                tx -> PolicyConfigurations.unlink(
                        tx, permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT))));
    }

    private static SecurityPolicyLink describe(Tx tx, PolicyConfigurations.Link link) {
        return new SecurityPolicyLink(
                Namespaces.get(tx, link.namespaceKey()).fullPath(),
                Namespaces.get(tx, link.policyProjectKey()).fullPath(),
                PolicyFiles.find(tx, link.policyProjectKey())
                        .map(PolicyFileState::faults)
                        .orElse(List.of("The policy project has no " + PolicyFile.PATH + " on its default branch.")));
    }
}
