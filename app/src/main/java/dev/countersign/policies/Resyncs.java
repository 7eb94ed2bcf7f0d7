package dev.countersign.policies;

import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;

/** Does on demand, for one part of the tree, all that could have been missed there. */
final class Resyncs {
    record Counts(int linksAdded, int linksRemoved, int projectsRedecided) {}

    private Resyncs() {}

    static Counts resync(Tx tx, Namespace namespace, Relationship relationship) {
        UUID key = namespace.key();
        LinkRepairs.Repairs repairs = LinkRepairs.repair(tx, (project, linkedAt) -> {
            // Not "linked above": a wrong link can come from anywhere.
            Condition fromOutside = project.in(Namespaces.andBelow(key)).and(linkedAt.notIn(Namespaces.andBelow(key)));
            return switch (relationship) {
                case DIRECT -> linkedAt.eq(key);
                case INHERITED -> linkedAt.eq(key).or(fromOutside);
                case INHERITED_ONLY -> fromOutside;
                case DESCENDANT -> linkedAt.in(Namespaces.andBelow(key));
            };
        });
        PolicyReach.changed(tx, Namespaces.andBelow(key));
        tx.publish(new PolicyReach.Changed(tx, PolicyConfigurations.policyProjects(relationship.from(namespace))));
        Audit.record(
                tx,
                "policy.resync",
                namespace.fullPath(),
                Map.of("relationship", relationship.name(), "added", repairs.added(), "removed", repairs.removed()));
        return new Counts(
                repairs.added(),
                repairs.removed(),
                tx.sql().fetchCount(PROJECTS, PROJECTS.ID.in(Namespaces.andBelow(key))));
    }
}
