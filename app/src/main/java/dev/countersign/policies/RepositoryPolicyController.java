package dev.countersign.policies;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Reference;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Shows where policy-bot's lookup ends for a branch. */
@Controller
class RepositoryPolicyController {
    record RepositoryPolicy(String source, @Nullable String error, List<String> unresolvedReferences) {}

    private final Transactions transactions;
    private final Authorizer authorizer;

    RepositoryPolicyController(Transactions transactions, Authorizer authorizer) {
        this.transactions = transactions;
        this.authorizer = authorizer;
    }

    @SchemaMapping
    @Nullable
    RepositoryPolicy repositoryPolicy(Project project, @Argument @Nullable String branch, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> Optional.ofNullable(OwnPolicies.of(tx, Set.of(project.key()))
                                        .get(project.key()))
                                .filter(any -> authorizer.can(tx, Permission.READ_POLICY_FILE, project.key()))
                                .flatMap(own -> own.forBranch(requireNonNullElse(branch, project.defaultBranch())))
                                .map(found ->
                                        new RepositoryPolicy(found.label(), found.fault(), unresolved(tx, found))))
                .orElse(null);
    }

    private static List<String> unresolved(Tx tx, OwnPolicies.Found found) {
        return FileNames.bindings(tx, List.of(found.fileKey())).getOrDefault(found.fileKey(), List.of()).stream()
                .filter(binding -> binding.number() == null)
                .map(binding ->
                        "There is no " + (binding.kind() == Reference.Kind.USER ? "user " : "team or organization ")
                                + Inputs.quote(binding.name()) + " that we know of.")
                .toList();
    }
}
