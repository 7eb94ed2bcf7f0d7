package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.engine.Reference;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * What saving some files would change in a policy project, with every name bound. It is kept while its preview runs.
 *
 * @param policyIds those of all the policy project's policies afterwards, changed or not
 * @param unreadable why nobody could tell afterwards what the policy project asks
 * @param modules the Wasm that is not stored yet, by the SHA-256 of its Rego
 */
public record Draft(
        Home home,
        Edits edits,
        Set<String> policyIds,
        Governance.@Nullable Unreadable unreadable,
        Map<String, byte[]> modules) {
    /**
     * Where the files would be.
     *
     * @param newLinkAt the group or project that has no policy project yet, and would be linked to a new one
     */
    public record Home(Project project, @Nullable UUID newLinkAt) {
        private static final UUID NO_PROJECT = new UUID(0, 0);

        public static Home in(Project policyProject) {
            return new Home(policyProject, null);
        }

        /** The policy project that is linked there, or else a new reported one. */
        public static Home linkedAt(Tx tx, Namespace namespace) {
            UUID key = namespace.key();
            // The stand-in has the namespace's key, so that frameworks are looked for from there.
            return PolicyConfigurations.own(tx, namespace)
                    .map(link -> in(Namespaces.project(tx, link.policyProjectKey())))
                    .orElseGet(() -> new Home(
                            new Project(
                                    key,
                                    0,
                                    key,
                                    "draft",
                                    "(draft)",
                                    "draft",
                                    "",
                                    "main",
                                    /* archived= */ false,
                                    /* connected= */ false,
                                    0),
                            key));
        }

        /** For a new one, a key that nothing has. */
        public UUID policyProjectKey() {
            return newLinkAt == null ? project.key() : NO_PROJECT;
        }

        /** The groups and projects that it is linked to. */
        public List<UUID> links(Tx tx) {
            return newLinkAt != null ? List.of(newLinkAt) : PolicyConfigurations.linkedAt(tx, project);
        }

        /** The projects that its policies could bind through these links: those below, and those that have left and are held. */
        public Select<Record1<UUID>> projects(List<UUID> links) {
            return DSL.select(PROJECTS.ID)
                    .from(PROJECTS)
                    .join(NAMESPACE_ANCESTORS)
                    .on(NAMESPACE_ANCESTORS.NAMESPACE_ID.eq(PROJECTS.ID))
                    .where(SqlArrays.among(NAMESPACE_ANCESTORS.ANCESTOR_ID, links))
                    .union(DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                            .from(POLICY_PROJECT_LINKS)
                            .join(POLICIES)
                            .on(POLICIES.ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                            .where(
                                    POLICIES.POLICY_PROJECT_ID.eq(policyProjectKey()),
                                    SqlArrays.among(POLICY_PROJECT_LINKS.NAMESPACE_ID, links),
                                    POLICY_PROJECT_LINKS.HELD.isTrue()));
        }
    }

    /** The policies that are new or differ, and the keys of those that go. */
    record Edits(List<Policy> changed, List<UUID> deleted) {
        static final Edits NONE = new Edits(List.of(), List.of());

        Edits and(Edits more) {
            return new Edits(
                    Stream.concat(changed.stream(), more.changed.stream()).toList(),
                    Stream.concat(deleted.stream(), more.deleted.stream()).toList());
        }
    }

    /**
     * One policy, under the key that it would keep.
     *
     * @param listed whether it is a policy-bot or Rego file
     * @param groups the numbers of those that it points at
     */
    record Policy(
            UUID key,
            boolean listed,
            String yaml,
            String checksum,
            List<Reference.Binding> bindings,
            List<Long> groups) {}
}
