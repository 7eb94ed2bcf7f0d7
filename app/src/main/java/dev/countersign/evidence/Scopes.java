package dev.countersign.evidence;

import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.PROJECT_FRAMEWORKS;

import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.Namespace;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/**
 * Says whose exports a record belongs in. What happens in a project belongs to the groups above it and to its frameworks.
 * What bears on a whole group, such as a change of its policies, also belongs to everything below and to every framework.
 */
final class Scopes {
    private static final String IN = "in:";
    private static final String OVER = "over:";
    private static final String FRAMEWORK = "framework:";
    private static final String EVERY_FRAMEWORK = "frameworks";

    private Scopes() {}

    static Set<String> in(Tx tx, UUID namespace) {
        Set<String> scopes = new TreeSet<>(named(IN, lineage(tx, List.of(namespace))));
        scopes.addAll(named(
                FRAMEWORK,
                tx.sql()
                        .fetch(PROJECT_FRAMEWORKS, PROJECT_FRAMEWORKS.PROJECT_ID.eq(namespace))
                        .getValues(PROJECT_FRAMEWORKS.FRAMEWORK_ID)));
        return scopes;
    }

    static Set<String> over(Tx tx, Collection<UUID> namespaces) {
        Set<String> scopes = new TreeSet<>(named(IN, lineage(tx, namespaces)));
        scopes.addAll(named(OVER, namespaces));
        scopes.add(EVERY_FRAMEWORK);
        return scopes;
    }

    static Set<String> everywhere(Tx tx) {
        return Set.of(OVER + tx.organizationId(), EVERY_FRAMEWORK);
    }

    /** A record belongs to the group or project if it has one of these. */
    static List<String> wantedBy(Tx tx, Namespace namespace) {
        List<String> scopes = new ArrayList<>(List.of(IN + namespace.key(), OVER + tx.organizationId()));
        scopes.addAll(named(OVER, lineage(tx, List.of(namespace.key()))));
        return scopes;
    }

    static List<String> wantedBy(ComplianceFramework framework) {
        return List.of(FRAMEWORK + framework.key(), EVERY_FRAMEWORK);
    }

    private static List<UUID> lineage(Tx tx, Collection<UUID> namespaces) {
        return tx.sql()
                .selectDistinct(NAMESPACE_ANCESTORS.ANCESTOR_ID)
                .from(NAMESPACE_ANCESTORS)
                .where(SqlArrays.among(NAMESPACE_ANCESTORS.NAMESPACE_ID, namespaces))
                .fetch(NAMESPACE_ANCESTORS.ANCESTOR_ID);
    }

    private static List<String> named(String prefix, Collection<UUID> keys) {
        return keys.stream().map(key -> prefix + key).toList();
    }
}
