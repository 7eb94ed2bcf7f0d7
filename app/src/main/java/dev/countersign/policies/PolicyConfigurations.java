package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRules;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Links policy projects to groups and projects. */
@Component
public final class PolicyConfigurations {
    /** The project has been linked somewhere, so its default branch has to be protected. */
    public record Linked(Tx tx, Project policyProject) {}

    /** A group or project, and the policy project that is linked to it. */
    record Link(UUID namespaceKey, UUID policyProjectKey) {}

    public static boolean isPolicyProject(Tx tx, UUID project) {
        return tx.sql().fetchExists(POLICY_CONFIGURATIONS, POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project));
    }

    static boolean isLinkedElsewhere(Tx tx, UUID project) {
        return tx.sql()
                .fetchExists(
                        POLICY_CONFIGURATIONS,
                        POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project),
                        POLICY_CONFIGURATIONS.NAMESPACE_ID.ne(project));
    }

    /** Replaces any earlier link of the namespace. */
    public static void link(Tx tx, Namespace namespace, Project policyProject) {
        if (own(tx, namespace)
                .filter(link -> link.policyProjectKey().equals(policyProject.key()))
                .isPresent()) {
            return;
        }
        tx.sql()
                .insertInto(
                        POLICY_CONFIGURATIONS,
                        POLICY_CONFIGURATIONS.NAMESPACE_ID,
                        POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .values(namespace.key(), policyProject.key())
                .onConflict(POLICY_CONFIGURATIONS.ORGANIZATION_ID, POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .doUpdate()
                .set(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID, policyProject.key())
                .execute();
        relink(tx, namespace, "policy_project.link", policyProject);
        if (!policyProject.connected()) {
            BranchRules.ensure(tx, policyProject, policyProject.defaultBranch());
        }
        tx.publish(new Linked(tx, policyProject));
    }

    static void unlink(Tx tx, Namespace namespace) {
        Link link = own(tx, namespace)
                .orElseThrow(() -> RefusalException.conflict(
                        "No policy project is linked to " + namespace.fullPath() + " itself."));
        tx.sql()
                .deleteFrom(POLICY_CONFIGURATIONS)
                .where(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(namespace.key()))
                .execute();
        relink(tx, namespace, "policy_project.unlink", Namespaces.project(tx, link.policyProjectKey()));
    }

    static Optional<Link> own(Tx tx, Namespace namespace) {
        return all(tx, POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(namespace.key())).stream()
                .findFirst();
    }

    /** The namespace's own link and those of the groups above it. */
    static List<Link> inForce(Tx tx, Namespace namespace) {
        return all(tx, POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key())));
    }

    static List<Link> all(Tx tx, Condition which) {
        return tx.sql()
                .selectFrom(POLICY_CONFIGURATIONS)
                .where(which)
                .orderBy(POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .fetch(row -> new Link(row.getNamespaceId(), row.getPolicyProjectId()));
    }

    /** Everything at or below a link to the policy project. */
    static Select<Record1<UUID>> namespacesUnder(UUID policyProject) {
        return DSL.select(NAMESPACE_ANCESTORS.NAMESPACE_ID)
                .from(POLICY_CONFIGURATIONS)
                .join(NAMESPACE_ANCESTORS)
                .on(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID))
                .where(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(policyProject));
    }

    @EventListener
    void on(NamespaceEvents.Deleting event) {
        if (own(event.tx(), event.namespace()).isPresent()) {
            unlink(event.tx(), event.namespace());
        }
    }

    private static void relink(Tx tx, Namespace namespace, String action, Project policyProject) {
        Audit.record(tx, action, namespace.fullPath(), Map.of("policyProject", policyProject.fullPath()));
        // A held link can be that of a project which is no longer below.
        PolicyReach.changed(
                tx,
                Projects.among(PolicyLinks.removeBaseless(tx, POLICY_PROJECT_LINKS.NAMESPACE_ID.eq(namespace.key()))));
        PolicyLinks.recomputeProjects(tx, Namespaces.andBelow(namespace.key()));
        PolicyReach.changed(tx, Namespaces.andBelow(namespace.key()));
    }
}
