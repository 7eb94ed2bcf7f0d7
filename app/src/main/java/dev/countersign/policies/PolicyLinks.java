package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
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

    /** What becomes of a link whose project has left the policy's reach. */
    enum Lost {
        REMOVE,
        /** See {@link PolicyHolds}. */
        HOLD;

        /** For a change to a project, as opposed to one to a policy. Only a caller can be asked for authority. */
        static Lost byActorOf(Tx tx) {
            return Caller.of(tx).isPresent() ? REMOVE : HOLD;
        }
    }

    private PolicyLinks() {}

    static Select<Record1<UUID>> projectsOf(Collection<UUID> policies) {
        return DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                .from(POLICY_PROJECT_LINKS)
                .where(POLICY_PROJECT_LINKS.POLICY_ID.in(policies));
    }

    static Diff recomputeProjects(Tx tx, Select<Record1<UUID>> projects) {
        return recompute(
                tx, PROJECTS.ID.in(projects), POLICY_PROJECT_LINKS.PROJECT_ID.in(projects), Lost.byActorOf(tx));
    }

    static Diff recomputePolicies(Tx tx, Collection<UUID> policies, Lost lost) {
        return recompute(tx, POLICIES.ID.in(policies), POLICY_PROJECT_LINKS.POLICY_ID.in(policies), lost);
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

    /** Removes the links, held ones too, whose policy is disabled or whose policy project is no longer linked there. */
    static Set<UUID> removeBaseless(Tx tx, Condition amongLinks) {
        return new HashSet<>(tx.sql()
                .deleteFrom(POLICY_PROJECT_LINKS)
                .where(amongLinks)
                .andNotExists(DSL.selectOne()
                        .from(POLICY_CONFIGURATIONS)
                        .join(POLICIES)
                        .on(POLICIES.POLICY_PROJECT_ID.eq(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID))
                        .where(POLICIES.ID.eq(POLICY_PROJECT_LINKS.POLICY_ID), POLICIES.ENABLED.isTrue())
                        .and(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(POLICY_PROJECT_LINKS.NAMESPACE_ID)))
                .returning(POLICY_PROJECT_LINKS.PROJECT_ID)
                .fetch()
                .getValues(POLICY_PROJECT_LINKS.PROJECT_ID));
    }

    private static Diff recompute(Tx tx, Condition amongCandidates, Condition amongLinks, Lost lost) {
        Set<UUID> projects = removeBaseless(tx, amongLinks);
        Set<UUID> loosenedAt = new HashSet<>();
        // Materialized, or on outdated statistics the planner works it out again for each link.
        var gone = DSL.name("gone")
                .fields("project", "policy", "link")
                .asMaterialized(present(amongLinks.and(POLICY_PROJECT_LINKS.HELD.isFalse()))
                        .except(wanted(amongCandidates)));
        Condition unwanted = DSL.row(
                        POLICY_PROJECT_LINKS.PROJECT_ID,
                        POLICY_PROJECT_LINKS.POLICY_ID,
                        POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .in(DSL.with(gone).selectFrom(gone));
        if (lost == Lost.HOLD) {
            new HashSet<>(tx.sql()
                            .update(POLICY_PROJECT_LINKS)
                            .set(POLICY_PROJECT_LINKS.HELD, true)
                            .where(unwanted)
                            .returning(POLICY_PROJECT_LINKS.PROJECT_ID)
                            .fetch()
                            .getValues(POLICY_PROJECT_LINKS.PROJECT_ID))
                    .forEach(project -> Audit.record(
                            tx,
                            "policy_hold.create",
                            Namespaces.get(tx, project).fullPath()));
        } else {
            tx.sql()
                    .deleteFrom(POLICY_PROJECT_LINKS)
                    .where(unwanted)
                    .returning()
                    .fetch()
                    .forEach(removed -> {
                        projects.add(removed.getProjectId());
                        loosenedAt.add(removed.getNamespaceId());
                    });
        }
        projects.addAll(addMissing(tx, amongCandidates));
        return new Diff(projects, loosenedAt);
    }

    /** Returns the project of each link. */
    static List<UUID> addMissing(Tx tx, Condition amongCandidates) {
        return tx.sql()
                .insertInto(
                        POLICY_PROJECT_LINKS,
                        POLICY_PROJECT_LINKS.PROJECT_ID,
                        POLICY_PROJECT_LINKS.POLICY_ID,
                        POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .select(wanted(amongCandidates))
                .onConflict(POLICY_PROJECT_LINKS.getPrimaryKey().getFields())
                .doUpdate()
                .set(POLICY_PROJECT_LINKS.HELD, false)
                .where(POLICY_PROJECT_LINKS.HELD.isTrue())
                .returningResult(POLICY_PROJECT_LINKS.PROJECT_ID)
                .fetch(POLICY_PROJECT_LINKS.PROJECT_ID);
    }

    static Select<Record3<UUID, UUID, UUID>> wanted(Condition which) {
        return candidates().where(which, PolicyType.BINDS, POLICIES.ENABLED.isTrue(), ScopeSql.inScope());
    }

    static Select<Record3<UUID, UUID, UUID>> present(Condition which) {
        return DSL.select(
                        POLICY_PROJECT_LINKS.PROJECT_ID,
                        POLICY_PROJECT_LINKS.POLICY_ID,
                        POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .from(POLICY_PROJECT_LINKS)
                .where(which);
    }
}
