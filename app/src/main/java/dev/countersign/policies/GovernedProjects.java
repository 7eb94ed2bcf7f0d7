package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.PROJECTS;

import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Picks out in SQL the projects whose {@link Governance} holds anything. No fact changes the verdicts of any other. */
final class GovernedProjects {
    private GovernedProjects() {}

    static Select<Record1<UUID>> among(Select<Record1<UUID>> projects) {
        return DSL.select(PROJECTS.ID)
                .from(PROJECTS)
                .where(PROJECTS.ID.in(projects))
                .and(DSL.or(
                        DSL.exists(DSL.selectOne()
                                .from(POLICY_PROJECT_LINKS)
                                .where(POLICY_PROJECT_LINKS.PROJECT_ID.eq(PROJECTS.ID))),
                        PROJECTS.ID.in(DSL.select(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                                .from(POLICY_CONFIGURATIONS)),
                        PROJECTS.ID.in(underUnreadable(DSL.noCondition())),
                        PROJECTS.ID.in(OwnPolicies.projects())));
    }

    /** All that is at or below those of these links whose policy project has never had a valid file. */
    static Select<Record1<UUID>> underUnreadable(Condition configurations) {
        return DSL.select(NAMESPACE_ANCESTORS.NAMESPACE_ID)
                .from(UnreadableLinks.AND_BELOW)
                .where(configurations);
    }
}
