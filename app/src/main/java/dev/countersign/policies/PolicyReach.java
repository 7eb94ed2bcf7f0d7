package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.POLICY_REFERENCES;

import dev.countersign.engine.Reference;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Carries each change of the tree, a label, a name or a policy to the links and the projects that it affects. */
@Component
public final class PolicyReach {
    /** What policies ask of these projects may have changed. The ids of groups among them mean nothing. */
    public record Changed(Tx tx, Select<Record1<UUID>> projects) {}

    private final PolicyReferences references;
    private final LinkAuthority authority;

    PolicyReach(PolicyReferences references, LinkAuthority authority) {
        this.references = references;
        this.authority = authority;
    }

    @EventListener
    void on(NamespaceEvents.ScopeChanged event) {
        PolicyLinks.Diff diff = PolicyLinks.recomputeProjects(event.tx(), event.projects());
        authority.require(event.tx(), diff.loosenedAt(), "This would take a project out of the reach of a policy");
        changed(event.tx(), diff.projects());
    }

    @EventListener
    void on(Projects.FactsChanged event) {
        Tx tx = event.tx();
        // A first policy that was linked meanwhile would be decided without this change.
        tx.lock(tx.organizationId());
        Projects.redecide(tx, GovernedProjects.among(event.projects()));
    }

    /** A link whose file cannot be read has no policies to link, so no diff shows that a project has left it. */
    @EventListener
    void on(NamespaceEvents.Moving event) {
        Projects.redecide(
                event.tx(),
                Namespaces.andBelow(event.namespace().key())
                        .intersect(GovernedProjects.underUnreadable(DSL.noCondition())));
    }

    /** Other groups' branch rules are in force now, whatever policies there are. */
    @EventListener
    void on(NamespaceEvents.Moved event) {
        event.tx()
                .publish(new Changed(
                        event.tx(), Namespaces.andBelow(event.namespace().key())));
    }

    /** The error under a policy project with no valid file quotes its path. */
    @EventListener
    void on(NamespaceEvents.PathChanged event) {
        UUID key = event.namespace().key();
        Projects.redecideGoverned(
                event.tx(),
                Namespaces.andBelow(key)
                        .union(GovernedProjects.underUnreadable(
                                POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.in(Namespaces.andBelow(key)))));
    }

    @EventListener
    void on(NameTaken event) {
        Set<UUID> loosenedAt = policiesChanged(
                event.tx(), references.bindWaiting(event.tx(), event.kind()), PolicyLinks.Lost.byActorOf(event.tx()));
        authority.require(event.tx(), loosenedAt, "This name is excluded from a policy");
    }

    /** A project made anew would have none of the labels, branch rules or id that the policies reach this one by. */
    @EventListener
    void on(NamespaceEvents.Deleting event) {
        Tx tx = event.tx();
        if (event.namespace() instanceof Project project) {
            authority.require(tx, linksOver(tx, project), "This would delete a project under a policy");
        }
    }

    @EventListener
    void on(NamespaceEvents.Retired event) {
        freeName(event.tx(), event.namespace().kind(), event.namespace().number());
    }

    @EventListener
    void on(ComplianceFrameworks.Deleted event) {
        freeName(event.tx(), Reference.Kind.FRAMEWORK, event.number());
    }

    /** A policy can name someone who is a member of nothing. */
    @EventListener
    void on(PersonEvents.StandingChanged event) {
        redecideNaming(
                event.tx(),
                DSL.and(
                        POLICY_REFERENCES.KIND.eq(Reference.Kind.USER.name()),
                        POLICY_REFERENCES.NUMBER.in(event.numbers())));
    }

    /** Approvers can come from a group that is nowhere above the project. */
    @EventListener
    void on(NamespaceEvents.MembersChanged event) {
        if (event.namespace() instanceof Group group) {
            redecideNaming(event.tx(), PolicyReferences.toGroups(POLICY_REFERENCES.NUMBER.eq(group.number())));
        }
    }

    private static void redecideNaming(Tx tx, Condition references) {
        Projects.redecide(
                tx,
                DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                        .from(POLICY_PROJECT_LINKS)
                        .join(POLICY_REFERENCES)
                        .on(POLICY_REFERENCES.POLICY_ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                        .where(references));
    }

    private static void freeName(Tx tx, Reference.Kind kind, long number) {
        policiesChanged(tx, PolicyReferences.unbind(tx, kind, number), PolicyLinks.Lost.byActorOf(tx));
    }

    /** Where the links are that reach the group or project, or anything in it. */
    static Set<UUID> linksOver(Tx tx, Namespace namespace) {
        Set<UUID> links = new HashSet<>(UnreadableLinks.overAnyOf(tx, namespace));
        links.addAll(tx.sql()
                .fetchValues(DSL.selectDistinct(POLICY_PROJECT_LINKS.NAMESPACE_ID)
                        .from(POLICY_PROJECT_LINKS)
                        .where(POLICY_PROJECT_LINKS.PROJECT_ID.in(Namespaces.andBelow(namespace.key())))));
        return links;
    }

    /** Returns the groups and projects whose link no longer reaches some project. */
    private static Set<UUID> policiesChanged(Tx tx, Collection<UUID> policies, PolicyLinks.Lost lost) {
        PolicyLinks.Diff diff = relink(tx, policies, lost);
        changed(tx, diff.projects());
        return diff.loosenedAt();
    }

    /** Recomputes the links of policies that have changed. The diff's projects include those that stay bound. */
    static PolicyLinks.Diff relink(Tx tx, Collection<UUID> policies, PolicyLinks.Lost lost) {
        if (policies.isEmpty()) {
            return new PolicyLinks.Diff(Set.of(), Set.of());
        }
        PolicyLinks.Diff diff = PolicyLinks.recomputePolicies(tx, policies, lost);
        Set<UUID> projects = new HashSet<>(diff.projects());
        projects.addAll(tx.sql().fetchValues(PolicyLinks.projectsOf(policies)));
        return new PolicyLinks.Diff(projects, diff.loosenedAt());
    }

    static void changed(Tx tx, Collection<UUID> projects) {
        if (!projects.isEmpty()) {
            changed(tx, Projects.among(projects));
        }
    }

    public static void changed(Tx tx, Select<Record1<UUID>> projects) {
        Projects.redecide(tx, projects);
        tx.publish(new Changed(tx, projects));
    }
}
