package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;

import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Table;
import org.jooq.impl.DSL;

/** The links whose policy project has never had a valid file. They bring no policy, and bind all the same. */
final class UnreadableLinks {
    /** Pairs each, in {@code policy_configurations}, with all that it binds, in {@code namespace_ancestors}. */
    static final Table<?> AND_BELOW = POLICY_CONFIGURATIONS
            .join(NAMESPACE_ANCESTORS)
            .on(
                    NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID),
                    // Or the change that mends the file could never be merged.
                    NAMESPACE_ANCESTORS.NAMESPACE_ID.ne(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID),
                    PolicyFileRows.isUnreadable(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID));

    private UnreadableLinks() {}

    /** Where those of the project's governance are linked. */
    static Set<UUID> over(Tx tx, Project project, Governance governance) {
        List<UUID> policyProjects = governance.unreadable().stream()
                .map(file -> Ids.parse(Project.TYPE, file.id()))
                .toList();
        return policyProjects.isEmpty()
                ? Set.of()
                : linkedAt(
                        tx,
                        DSL.and(
                                NAMESPACE_ANCESTORS.NAMESPACE_ID.eq(project.key()),
                                POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.in(policyProjects)));
    }

    /** Where those are linked that bind the group or project, or anything in it. */
    static Set<UUID> overAnyOf(Tx tx, Namespace namespace) {
        return linkedAt(tx, NAMESPACE_ANCESTORS.NAMESPACE_ID.in(Namespaces.andBelow(namespace.key())));
    }

    private static Set<UUID> linkedAt(Tx tx, Condition which) {
        return tx.sql()
                .selectDistinct(POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .from(AND_BELOW)
                .where(which)
                .fetchSet(POLICY_CONFIGURATIONS.NAMESPACE_ID);
    }
}
