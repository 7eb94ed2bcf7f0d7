package dev.countersign.policies;

import static java.util.Objects.requireNonNull;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.MemberRole;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import org.springframework.stereotype.Component;

/** Makes a reported policy project for a group or project that has none, and links it. */
@Component
class NewPolicyProjects {
    record Created(Project project, PolicyChange change) {}

    /** As GitLab names them. */
    private static final String SUFFIX = "-security-policy-project";

    private static final String EMPTY_FILE = "approval_policy: []\n";

    private final Authorizer authorizer;
    private final NamespaceTree tree;
    private final PolicyFiles files;

    NewPolicyProjects(Authorizer authorizer, NamespaceTree tree, PolicyFiles files) {
        this.authorizer = authorizer;
        this.tree = tree;
        this.files = files;
    }

    Created create(Tx tx, Caller caller, Namespace namespace) {
        if (PolicyConfigurations.own(tx, namespace).isPresent()) {
            throw RefusalException.conflict("A policy project is linked to " + namespace.fullPath()
                    + " already. Unlink it first, with securityPolicyProjectUnassign.");
        }
        // Asked of the namespace, so that a project's owner needs no role in the group around it.
        if (!authorizer.can(tx, Permission.CREATE_PROJECT, namespace.key())) {
            throw lacking(Permission.CREATE_PROJECT, namespace);
        }
        Group parent =
                namespace instanceof Group group ? group : Namespaces.group(tx, requireNonNull(namespace.parentKey()));
        String path = Namespaces.freePath(tx, parent, namespace.path() + SUFFIX);
        Project project = tree.createProject(tx, parent, path, path, "", "main", /* connected= */ false);
        letWrite(tx, caller, namespace, project);
        files.write(tx, project, EMPTY_FILE);
        return new Created(
                project, PolicyConfigurations.link(tx, namespace, project).orElseThrow());
    }

    /**
     * A role on a group reaches the new project by itself. One on the project beside it is given again on the new one,
     * so that the caller holds no permission that they did not hold before.
     */
    private void letWrite(Tx tx, Caller caller, Namespace namespace, Project policyProject) {
        if (authorizer.can(tx, Permission.WRITE_POLICY_FILE, policyProject.key())) {
            return;
        }
        Members.direct(tx, namespace.key()).stream()
                .filter(member -> Users.isAmong(tx, caller.userId(), List.of(member.userKey())))
                .map(Member::heldRole)
                .max(MemberRole.LEAST_FIRST)
                .ifPresent(role -> Members.add(tx, policyProject, Users.get(tx, caller.userId()), role));
        if (!authorizer.can(tx, Permission.WRITE_POLICY_FILE, policyProject.key())) {
            throw lacking(Permission.WRITE_POLICY_FILE, policyProject);
        }
    }

    private static RefusalException lacking(Permission permission, Namespace where) {
        return RefusalException.notAllowed("Creating a policy project also takes " + permission.key() + " on "
                + where.fullPath() + ", which your role or your token's scope does not give.");
    }
}
