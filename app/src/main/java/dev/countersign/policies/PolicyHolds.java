package dev.countersign.policies;

import static dev.countersign.db.Tables.ENFORCED_PROJECTS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/**
 * What happens on a Git host cannot be refused. When it would take a project out of a policy's reach, the link is held
 * instead: the policy stays bound until someone with authority where it is linked lets go.
 */
public final class PolicyHolds {
    record Hold(String policyName, UUID namespaceKey, String linkedAt) {}

    private PolicyHolds() {}

    static List<Hold> of(Tx tx, Project project) {
        List<Hold> holds = new ArrayList<>(tx.sql()
                .select(POLICIES.NAME, NAMESPACES.ID, NAMESPACES.FULL_PATH)
                .from(POLICY_PROJECT_LINKS)
                .join(POLICIES)
                .on(POLICIES.ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(POLICY_PROJECT_LINKS.NAMESPACE_ID))
                .where(heldOn(project))
                .orderBy(NAMESPACES.FULL_PATH_KEY, POLICIES.POSITION)
                .fetch(row -> new Hold(row.value1(), row.value2(), row.value3())));
        // A link can go on being enforced here while it brings no policy. Its policy project is named instead.
        List<UUID> listed = holds.stream().map(Hold::namespaceKey).toList();
        tx.sql()
                .select(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID, NAMESPACES.ID, NAMESPACES.FULL_PATH)
                .from(ENFORCED_PROJECTS)
                .join(POLICY_CONFIGURATIONS)
                .on(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(ENFORCED_PROJECTS.LINK_ID))
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(ENFORCED_PROJECTS.LINK_ID))
                .where(enforcementHeldOn(project), ENFORCED_PROJECTS.LINK_ID.notIn(listed))
                .orderBy(NAMESPACES.FULL_PATH_KEY)
                .forEach(row ->
                        holds.add(new Hold(Namespaces.get(tx, row.value1()).fullPath(), row.value2(), row.value3())));
        return holds;
    }

    /** Has these policies go on taking the repository for what it was first called, unless that is its name again. */
    public static void holdName(Tx tx, Project project, List<UUID> policies, String from, String to) {
        int held = tx.sql()
                .update(POLICY_PROJECT_LINKS)
                .set(POLICY_PROJECT_LINKS.HELD_NAME, DSL.nullif(DSL.coalesce(POLICY_PROJECT_LINKS.HELD_NAME, from), to))
                .where(POLICY_PROJECT_LINKS.PROJECT_ID.eq(project.key()), POLICY_PROJECT_LINKS.POLICY_ID.in(policies))
                .execute();
        if (held > 0) {
            Audit.record(tx, "policy_hold.create", project.fullPath(), Map.of("from", from, "to", to));
        }
    }

    public static void release(Tx tx, Project project) {
        int left = tx.sql()
                .deleteFrom(POLICY_PROJECT_LINKS)
                .where(heldOn(project), POLICY_PROJECT_LINKS.HELD.isTrue())
                .execute();
        int renamed = tx.sql()
                .update(POLICY_PROJECT_LINKS)
                .setNull(POLICY_PROJECT_LINKS.HELD_NAME)
                .where(heldOn(project))
                .execute();
        int enforced = tx.sql()
                .deleteFrom(ENFORCED_PROJECTS)
                .where(enforcementHeldOn(project))
                .execute();
        if (left + renamed + enforced > 0) {
            Audit.record(tx, "policy_hold.release", project.fullPath());
            PolicyReach.changed(tx, List.of(project.key()));
        }
    }

    private static Condition heldOn(Project project) {
        return POLICY_PROJECT_LINKS
                .PROJECT_ID
                .eq(project.key())
                .and(POLICY_PROJECT_LINKS
                        .HELD
                        .isTrue()
                        .or(POLICY_PROJECT_LINKS.HELD_NAME.isNotNull())
                        .or(POLICY_PROJECT_LINKS.NAMESPACE_ID.in(DSL.select(ENFORCED_PROJECTS.LINK_ID)
                                .from(ENFORCED_PROJECTS)
                                .where(enforcementHeldOn(project)))));
    }

    private static Condition enforcementHeldOn(Project project) {
        return ENFORCED_PROJECTS.PROJECT_ID.eq(project.key()).and(ENFORCED_PROJECTS.HELD.isTrue());
    }
}
