package dev.countersign.policies;

import static dev.countersign.db.Tables.BRANCH_HOLDS;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * Changes on a host that would have got a branch out from under a policy. Each is undone, or the policy follows the
 * branch, until someone with authority where it is linked accepts it.
 */
public final class BranchHolds {
    public enum Kind {
        RENAMED,
        DEFAULT_CHANGED,
        UNPROTECTED,
        PUSHES_OPENED,
        TIP_REPLACED
    }

    /**
     * One such change.
     *
     * @param name the branch as it is called now, or the rule
     * @param formerName what policies go on taking the branch for; null where we put the change back instead
     * @param accepted we no longer put it back
     */
    public record Hold(
            Kind kind, String name, @Nullable String formerName, boolean wasDefault, boolean accepted, Instant since) {}

    private BranchHolds() {}

    public static List<Hold> of(Tx tx, Project project) {
        return tx.sql()
                .selectFrom(BRANCH_HOLDS)
                .where(BRANCH_HOLDS.PROJECT_ID.eq(project.key()))
                .orderBy(BRANCH_HOLDS.NAME, BRANCH_HOLDS.KIND)
                .fetch(row -> new Hold(
                        Kind.valueOf(row.getKind()),
                        row.getName(),
                        row.getFormerName(),
                        row.getWasDefault(),
                        row.getAccepted(),
                        row.getCreatedAt()));
    }

    /** Call it while restructuring. One that is there already stays as it is. */
    public static void add(
            Tx tx, Project project, Kind kind, String name, @Nullable String formerName, boolean wasDefault) {
        int added = tx.sql()
                .insertInto(BRANCH_HOLDS)
                .set(BRANCH_HOLDS.PROJECT_ID, project.key())
                .set(BRANCH_HOLDS.KIND, kind.name())
                .set(BRANCH_HOLDS.NAME, name)
                .set(BRANCH_HOLDS.FORMER_NAME, formerName)
                .set(BRANCH_HOLDS.WAS_DEFAULT, wasDefault)
                .set(BRANCH_HOLDS.CREATED_AT, tx.now())
                .onConflictDoNothing()
                .execute();
        if (added > 0) {
            Audit.record(tx, "branch_hold.create", project.fullPath(), Map.of("kind", kind, "name", name));
            if (formerName != null) {
                Projects.redecide(tx, project.key());
            }
        }
    }

    /** For one that has no more to hold. */
    public static void drop(Tx tx, Project project, Hold hold) {
        tx.sql().deleteFrom(BRANCH_HOLDS).where(row(project, hold)).execute();
    }

    static void accept(Tx tx, Project project, Hold hold) {
        if (hold.formerName() == null) {
            tx.sql()
                    .update(BRANCH_HOLDS)
                    .set(BRANCH_HOLDS.ACCEPTED, true)
                    .where(row(project, hold))
                    .execute();
        } else {
            drop(tx, project, hold);
        }
        Audit.record(tx, "branch_hold.accept", project.fullPath(), Map.of("kind", hold.kind(), "name", hold.name()));
        PolicyReach.changed(tx, Projects.among(List.of(project.key())));
    }

    private static Condition row(Project project, Hold hold) {
        return DSL.and(
                BRANCH_HOLDS.PROJECT_ID.eq(project.key()),
                BRANCH_HOLDS.KIND.eq(hold.kind().name()),
                BRANCH_HOLDS.NAME.eq(hold.name()));
    }
}
