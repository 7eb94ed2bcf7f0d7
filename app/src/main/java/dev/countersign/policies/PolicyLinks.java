package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Record3;
import org.jooq.Select;
import org.jooq.SelectOnConditionStep;
import org.jooq.impl.DSL;

/** Keeps the table of which policy binds which project, with set-based SQL in the transaction that changes the answer. */
final class PolicyLinks {
    /**
     * What a recomputation did.
     *
     * @param projects those that gained or lost a link
     * @param loosenedAt the groups and projects whose link no longer reaches some project
     */
    record Diff(Set<UUID> projects, Set<UUID> loosenedAt) {}

    private PolicyLinks() {}

    static Select<Record1<UUID>> projectsOf(Collection<UUID> policies) {
        return DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                .from(POLICY_PROJECT_LINKS)
                .where(POLICY_PROJECT_LINKS.POLICY_ID.in(policies));
    }

    static Diff recomputeProjects(Tx tx, Select<Record1<UUID>> projects) {
        return recompute(tx, PROJECTS.ID.in(projects), POLICY_PROJECT_LINKS.PROJECT_ID.in(projects));
    }

    static Diff recomputePolicies(Tx tx, Collection<UUID> policies) {
        return recompute(tx, POLICIES.ID.in(policies), POLICY_PROJECT_LINKS.POLICY_ID.in(policies));
    }

    /** Every project, policy and link that could meet, for {@link ScopeSql} to choose from. */
    static SelectOnConditionStep<Record3<UUID, UUID, UUID>> candidates() {
        return DSL.select(PROJECTS.ID, POLICIES.ID, POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .from(POLICY_CONFIGURATIONS)
                .join(POLICIES)
                .on(POLICIES.POLICY_PROJECT_ID.eq(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID))
                .join(NAMESPACE_ANCESTORS)
                .on(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID))
                .join(PROJECTS)
                .on(PROJECTS.ID.eq(NAMESPACE_ANCESTORS.NAMESPACE_ID))
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(PROJECTS.ID));
    }

    private static Diff recompute(Tx tx, Condition amongCandidates, Condition amongLinks) {
        Set<UUID> projects = new HashSet<>();
        Set<UUID> loosenedAt = new HashSet<>();
        var link = DSL.row(
                POLICY_PROJECT_LINKS.PROJECT_ID, POLICY_PROJECT_LINKS.POLICY_ID, POLICY_PROJECT_LINKS.NAMESPACE_ID);
        tx.sql()
                .deleteFrom(POLICY_PROJECT_LINKS)
                .where(link.in(present(amongLinks).except(wanted(amongCandidates))))
                .returning(POLICY_PROJECT_LINKS.PROJECT_ID, POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .fetch()
                .forEach(removed -> {
                    projects.add(removed.getProjectId());
                    loosenedAt.add(removed.getNamespaceId());
                });
        projects.addAll(tx.sql()
                .insertInto(
                        POLICY_PROJECT_LINKS,
                        POLICY_PROJECT_LINKS.PROJECT_ID,
                        POLICY_PROJECT_LINKS.POLICY_ID,
                        POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .select(wanted(amongCandidates))
                .onConflictDoNothing()
                .returning(POLICY_PROJECT_LINKS.PROJECT_ID)
                .fetch()
                .getValues(POLICY_PROJECT_LINKS.PROJECT_ID));
        return new Diff(projects, loosenedAt);
    }

    private static Select<Record3<UUID, UUID, UUID>> wanted(Condition which) {
        return candidates().where(which, POLICIES.ENABLED.isTrue(), ScopeSql.inScope());
    }

    private static Select<Record3<UUID, UUID, UUID>> present(Condition which) {
        return DSL.select(
                        POLICY_PROJECT_LINKS.PROJECT_ID,
                        POLICY_PROJECT_LINKS.POLICY_ID,
                        POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .from(POLICY_PROJECT_LINKS)
                .where(which);
    }
}
