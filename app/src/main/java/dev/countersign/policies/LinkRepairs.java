package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.audit.Audit;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Compares the links with a recomputation from scratch, and mends them. */
final class LinkRepairs {
    /** Which links to look at, by the project and by the group or project whose policy project it is. */
    interface Among {
        Condition of(Field<UUID> project, Field<UUID> linkedAt);
    }

    /**
     * What was mended.
     *
     * @param added links that were missing, or were held though the policy reaches the project
     * @param projects those whose links were wrong
     */
    record Repairs(int added, int removed, Set<UUID> projects) {
        static final Repairs NONE = new Repairs(0, 0, Set.of());

        int total() {
            return added + removed;
        }
    }

    private static final Logger LOG = LoggerFactory.getLogger(LinkRepairs.class);

    private LinkRepairs() {}

    /**
     * The projects whose links differ from the recomputation, as held ones always do. Links change in the transaction
     * of their cause, so any snapshot will do, and this needs no lock.
     */
    static List<UUID> suspects(Tx tx) {
        Table<?> wanted =
                PolicyLinks.wanted(DSL.noCondition()).asTable("wanted", "project_id", "policy_id", "namespace_id");
        Field<UUID> project = DSL.field(DSL.name("wanted", "project_id"), UUID.class);
        return tx.sql()
                .fetchValues(DSL.selectDistinct(DSL.coalesce(project, POLICY_PROJECT_LINKS.PROJECT_ID))
                        .from(wanted)
                        .fullJoin(POLICY_PROJECT_LINKS)
                        .on(
                                POLICY_PROJECT_LINKS.PROJECT_ID.eq(project),
                                POLICY_PROJECT_LINKS.POLICY_ID.eq(
                                        DSL.field(DSL.name("wanted", "policy_id"), UUID.class)),
                                POLICY_PROJECT_LINKS.NAMESPACE_ID.eq(
                                        DSL.field(DSL.name("wanted", "namespace_id"), UUID.class)))
                        .where(project.isNull().or(POLICY_PROJECT_LINKS.HELD.isDistinctFrom(false))));
    }

    /**
     * Needs the organization's lock. A link that should not be there is removed and never held, since no project has
     * left a policy's reach. A held one stays for as long as its policy is enabled and linked.
     */
    static Repairs repair(Tx tx, Among among) {
        Condition links = among.of(POLICY_PROJECT_LINKS.PROJECT_ID, POLICY_PROJECT_LINKS.NAMESPACE_ID);
        int before = tx.sql().fetchCount(POLICY_PROJECT_LINKS, links);
        Condition candidates = among.of(PROJECTS.ID, POLICY_CONFIGURATIONS.NAMESPACE_ID);
        Set<UUID> projects = new HashSet<>(PolicyLinks.removeBaseless(tx, links));
        projects.addAll(removeUnwanted(tx, candidates, links));
        int removed = before - tx.sql().fetchCount(POLICY_PROJECT_LINKS, links);
        List<UUID> gained = PolicyLinks.addMissing(tx, candidates);
        projects.addAll(gained);

        Repairs repairs = new Repairs(gained.size(), removed, projects);
        if (repairs.total() > 0) {
            PolicyReach.changed(tx, projects);
            LinkChecks.count(tx, repairs);
            Audit.record(
                    tx,
                    "policy_link.repair",
                    "policy links",
                    Map.of("added", repairs.added(), "removed", removed, "projects", projects.size()));
            LOG.warn(
                    "Repaired the policy links of organization {}: {} added, {} removed",
                    tx.organizationId(),
                    repairs.added(),
                    removed);
        }
        return repairs;
    }

    private static List<UUID> removeUnwanted(Tx tx, Condition candidates, Condition links) {
        var link = DSL.row(
                POLICY_PROJECT_LINKS.PROJECT_ID, POLICY_PROJECT_LINKS.POLICY_ID, POLICY_PROJECT_LINKS.NAMESPACE_ID);
        return tx.sql()
                .deleteFrom(POLICY_PROJECT_LINKS)
                .where(link.in(PolicyLinks.present(links.and(POLICY_PROJECT_LINKS.HELD.isFalse()))
                        .except(PolicyLinks.wanted(candidates))))
                .returning(POLICY_PROJECT_LINKS.PROJECT_ID)
                .fetch()
                .getValues(POLICY_PROJECT_LINKS.PROJECT_ID);
    }
}
