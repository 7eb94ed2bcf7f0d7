package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRules;
import dev.countersign.engine.LinkMode;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
    record Link(UUID namespaceKey, UUID policyProjectKey, LinkMode mode) {}

    public static boolean isPolicyProject(Tx tx, UUID project) {
        return tx.sql().fetchExists(POLICY_CONFIGURATIONS, POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project));
    }

    private static boolean isEnforcedSomewhere(Tx tx, UUID policyProject) {
        return tx.sql()
                .fetchExists(
                        POLICY_CONFIGURATIONS,
                        POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(policyProject),
                        LinkTargets.ENFORCES_SOMEWHERE);
    }

    static boolean isLinkedElsewhere(Tx tx, UUID project) {
        return tx.sql()
                .fetchExists(
                        POLICY_CONFIGURATIONS,
                        POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project),
                        POLICY_CONFIGURATIONS.NAMESPACE_ID.ne(project));
    }

    /** Replaces any earlier link of the namespace. Empty if that was to the same project. */
    public static Optional<PolicyChange> link(Tx tx, Namespace namespace, Project policyProject) {
        Optional<UUID> former = own(tx, namespace).map(Link::policyProjectKey);
        if (former.equals(Optional.of(policyProject.key()))) {
            return Optional.empty();
        }
        Set<UUID> affected = underUnreadable(tx, namespace);
        if (!isEnforcedSomewhere(tx, policyProject.key())) {
            // From now on its merge requests' policy files are checked.
            affected.add(policyProject.key());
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
        Audit.record(
                tx, "policy_project.link", namespace.fullPath(), Map.of("policyProject", policyProject.fullPath()));
        affected.addAll(relink(tx, namespace, former));
        PolicyChange change = PolicyChanges.start(tx, PolicyChange.Kind.LINK, namespace, policyProject, null, affected);
        if (!policyProject.connected()) {
            BranchRules.ensure(tx, policyProject, policyProject.defaultBranch());
        }
        tx.publish(new Linked(tx, policyProject));
        return Optional.of(change);
    }

    static PolicyChange unlink(Tx tx, Namespace namespace) {
        Project policyProject = Namespaces.project(
                tx, own(tx, namespace).orElseThrow(() -> noLink(namespace)).policyProjectKey());
        Set<UUID> affected = underUnreadable(tx, namespace);
        tx.sql()
                .deleteFrom(POLICY_CONFIGURATIONS)
                .where(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(namespace.key()))
                .execute();
        Audit.record(
                tx, "policy_project.unlink", namespace.fullPath(), Map.of("policyProject", policyProject.fullPath()));
        affected.addAll(relink(tx, namespace, Optional.of(policyProject.key())));
        return PolicyChanges.start(tx, PolicyChange.Kind.UNLINK, namespace, policyProject, null, affected);
    }

    static RefusalException noLink(Namespace namespace) {
        return RefusalException.conflict("No policy project is linked to " + namespace.fullPath() + " itself.");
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
                .fetch(row ->
                        new Link(row.getNamespaceId(), row.getPolicyProjectId(), LinkMode.of(row.getObserving())));
    }

    /** The policy projects of the links that meet the condition. */
    static Select<Record1<UUID>> policyProjects(Condition which) {
        return DSL.select(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .from(POLICY_CONFIGURATIONS)
                .where(which);
    }

    @EventListener
    void on(NamespaceEvents.Deleting event) {
        if (own(event.tx(), event.namespace()).isPresent()) {
            unlink(event.tx(), event.namespace());
        }
    }

    /** Returns the projects that the namespace's new link, or the loss of its former one, affects. */
    private static Set<UUID> relink(Tx tx, Namespace namespace, Optional<UUID> formerPolicyProject) {
        Set<UUID> affected = underUnreadable(tx, namespace);
        formerPolicyProject.filter(former -> !isEnforcedSomewhere(tx, former)).ifPresent(affected::add);
        // A held link can be that of a project which is no longer below.
        affected.addAll(PolicyLinks.removeBaseless(tx, POLICY_PROJECT_LINKS.NAMESPACE_ID.eq(namespace.key())));
        affected.addAll(PolicyLinks.recomputeProjects(tx, Namespaces.andBelow(namespace.key()))
                .projects());
        return affected;
    }

    private static Set<UUID> underUnreadable(Tx tx, Namespace namespace) {
        return new HashSet<>(tx.sql()
                .fetchValues(GovernedProjects.underUnreadable(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(namespace.key()))));
    }

    /** The groups and projects to which the policy project is linked. */
    static List<UUID> linkedAt(Tx tx, Project policyProject) {
        return all(tx, POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(policyProject.key())).stream()
                .map(Link::namespaceKey)
                .toList();
    }
}
