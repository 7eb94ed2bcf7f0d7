package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.LinkMode;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyProjectController {

    record ChangePayload(@Nullable PolicyChange change) {}

    record CreateInput(String fullPath) {}

    record AssignInput(
            String fullPath,
            String securityPolicyProjectId,
            @Nullable LinkMode mode) {}

    record UnassignInput(String fullPath) {}

    record SecurityPolicyLink(
            String namespacePath,
            String policyProjectPath,
            List<String> errors,
            LinkMode mode,
            List<String> enforcedOn,
            List<String> enforcedOnFrameworks) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final NewPolicyProjects newProjects;

    PolicyProjectController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            NewPolicyProjects newProjects) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.newProjects = newProjects;
    }

    @SchemaMapping(typeName = "Namespace")
    List<SecurityPolicyLink> securityPolicyLinks(Namespace namespace, @ContextValue Caller caller) {
        return transactions.read(
                caller,
                tx -> authorizer.can(tx, Permission.READ_POLICY, namespace.key())
                        ? PolicyConfigurations.inForce(tx, namespace).stream()
                                .map(link -> describe(tx, link, namespace))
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

    @MutationMapping
    NewPolicyProjects.Created securityPolicyProjectCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        return transactions.restructure(
                caller,
                tx -> newProjects.create(
                        tx, caller, permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT)));
    }

    @MutationMapping
    ChangePayload securityPolicyProjectAssign(@Argument AssignInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Namespace namespace = permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT);
            Optional<PolicyChange> change = PolicyConfigurations.link(
                    tx,
                    namespace,
                    permitted.projectById(tx, input.securityPolicyProjectId(), Permission.READ_POLICY_FILE));
            // Nothing reads the link before this transaction commits, so it is never enforced in between.
            if (input.mode() != null
                    && input.mode()
                            != PolicyConfigurations.own(tx, namespace)
                                    .orElseThrow()
                                    .mode()) {
                LinkTargets.setMode(tx, namespace, input.mode());
            }
            return new ChangePayload(change.orElse(null));
        });
    }

    @MutationMapping
    ChangePayload securityPolicyProjectUnassign(@Argument UnassignInput input, @ContextValue Caller caller) {
        return new ChangePayload(transactions.restructure(
                caller,
                tx -> PolicyConfigurations.unlink(
                        tx, permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT))));
    }

    private static SecurityPolicyLink describe(Tx tx, PolicyConfigurations.Link link, Namespace from) {
        return new SecurityPolicyLink(
                Namespaces.get(tx, link.namespaceKey()).fullPath(),
                Namespaces.get(tx, link.policyProjectKey()).fullPath(),
                errors(tx, link.policyProjectKey()),
                link.mode(),
                LinkTargets.names(tx, link.namespaceKey(), /* frameworks= */ false).stream()
                        .filter(path -> isInSight(path, from))
                        .toList(),
                LinkTargets.names(tx, link.namespaceKey(), /* frameworks= */ true));
    }

    /** A reader of one subgroup learns nothing of its siblings. */
    private static boolean isInSight(String path, Namespace from) {
        return (path + "/").startsWith(from.fullPath() + "/") || from.fullPath().startsWith(path + "/");
    }

    private static List<String> errors(Tx tx, UUID policyProject) {
        List<PolicyFileState> inFolder = PolicyFileRows.all(tx, policyProject, PolicyFileRows.IN_THE_FOLDER);
        Optional<PolicyFileState> gitLabs = PolicyFiles.find(tx, policyProject);
        List<String> errors =
                new ArrayList<>(gitLabs.map(PolicyFileState::faults).orElse(List.of()));
        inFolder.forEach(file -> file.faults().forEach(fault -> errors.add(file.path() + ": " + fault)));
        errors.addAll(new FolderContents(inFolder).disagreements());
        if (gitLabs.isEmpty() && inFolder.stream().allMatch(file -> file.path().equals(Manifest.PATH))) {
            errors.add("The policy project has no " + PolicyFileRows.EXPECTED + " on its default branch.");
        }
        return errors;
    }
}
