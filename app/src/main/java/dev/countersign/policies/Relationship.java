package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;

import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;

/** Which links of policy projects are meant, as seen from one group or project. */
enum Relationship {
    DIRECT,
    INHERITED,
    INHERITED_ONLY,
    DESCENDANT;

    /** As a condition on {@code policy_configurations}. */
    Condition from(Namespace namespace) {
        Field<UUID> at = POLICY_CONFIGURATIONS.NAMESPACE_ID;
        return switch (this) {
            case DIRECT -> at.eq(namespace.key());
            case INHERITED -> at.in(Namespaces.andAbove(namespace.key()));
            case INHERITED_ONLY -> at.in(Namespaces.andAbove(namespace.key())).and(at.ne(namespace.key()));
            case DESCENDANT -> at.in(Namespaces.andBelow(namespace.key()));
        };
    }
}
