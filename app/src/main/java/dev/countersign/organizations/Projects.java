package dev.countersign.organizations;

import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.audit.Audit;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.Map;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Changes a project's own settings, and notes when its merge requests are owed a new decision. */
public final class Projects {
    /** Some project's version has been raised. */
    public record VersionRaised(Tx tx) {}

    /** See {@link #redecideGoverned}. */
    public record FactsChanged(Tx tx, Select<Record1<UUID>> projects) {}

    private Projects() {}

    /**
     * Makes every open merge request of these projects stale, by raising one number on each project. Marking the merge
     * requests themselves would hold up live events, and would miss one that is being opened meanwhile.
     */
    public static void redecide(Tx tx, Select<Record1<UUID>> projects) {
        int raised = tx.sql()
                .update(PROJECTS)
                .set(PROJECTS.VERSION, PROJECTS.VERSION.plus(1))
                .where(PROJECTS.ID.in(projects))
                .execute();
        if (raised > 0) {
            tx.publish(new VersionRaised(tx));
        }
    }

    public static void redecide(Tx tx, UUID project) {
        redecide(tx, DSL.select(DSL.val(project)));
    }

    /** For a change to what only policies look at, such as members or branch rules. It passes over the ungoverned. */
    public static void redecideGoverned(Tx tx, Select<Record1<UUID>> projects) {
        tx.publish(new FactsChanged(tx, projects));
    }

    /** These ids as a query, with one parameter however many there are. */
    public static Select<Record1<UUID>> among(Collection<UUID> keys) {
        return DSL.select(DSL.field("unnest({0})", UUID.class, SqlArrays.uuids(keys)));
    }

    public static void setDefaultBranch(Tx tx, Project project, String branch) {
        if (branch.equals(project.defaultBranch())) {
            return;
        }
        tx.publish(new NamespaceEvents.DefaultBranchChanging(tx, project, Inputs.branch("defaultBranch", branch)));
        tx.sql()
                .update(PROJECTS)
                .set(PROJECTS.DEFAULT_BRANCH, branch)
                .where(PROJECTS.ID.eq(project.key()))
                .execute();
        Audit.record(
                tx,
                "project.set_default_branch",
                project.fullPath(),
                Map.of("from", project.defaultBranch(), "to", branch));
        redecideGoverned(tx, Namespaces.andBelow(project.key()));
    }

    public static void setArchived(Tx tx, Project project, boolean archived) {
        if (archived == project.archived()) {
            return;
        }
        tx.sql()
                .update(PROJECTS)
                .set(PROJECTS.ARCHIVED, archived)
                .where(PROJECTS.ID.eq(project.key()))
                .execute();
        Audit.record(tx, archived ? "project.archive" : "project.unarchive", project.fullPath());
        tx.publish(new NamespaceEvents.ScopeChanged(tx, Namespaces.andBelow(project.key())));
    }
}
