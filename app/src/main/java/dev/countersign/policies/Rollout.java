package dev.countersign.policies;

import static dev.countersign.db.Tables.ENFORCED_PROJECTS;
import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.Record;
import org.jooq.impl.DSL;

/**
 * How the links over one project are set.
 *
 * @param observedLinks those that only observe it
 * @param observedIds of the outcomes that have no link of their own, and are only observed
 * @param botsByLink the rows of {@code users} that are exempt under each link
 */
public record Rollout(Set<UUID> observedLinks, Set<String> observedIds, Map<UUID, Set<UUID>> botsByLink) {
    static final Rollout ENFORCED = new Rollout(Set.of(), Set.of(), Map.of());

    /** Three small queries where nothing is observed. */
    static Map<UUID, Rollout> of(Tx tx, Set<UUID> projects) {
        Map<UUID, Set<UUID>> bots = LinkAccounts.botsByLink(tx);
        Set<UUID> observing = tx.sql()
                .selectFrom(POLICY_CONFIGURATIONS)
                .where(POLICY_CONFIGURATIONS.OBSERVING)
                .fetchSet(POLICY_CONFIGURATIONS.NAMESPACE_ID);
        Map<UUID, Set<UUID>> links = new HashMap<>();
        Map<UUID, Set<String>> ids = new HashMap<>();
        projects.forEach(project -> {
            links.put(project, new HashSet<>(observing));
            ids.put(project, new HashSet<>());
        });
        withOwnFilesObserved(tx, projects)
                .forEach(project -> requireNonNull(ids.get(project)).add(OwnPolicies.ID));
        if (!observing.isEmpty()) {
            tx.sql()
                    .fetch(ENFORCED_PROJECTS, SqlArrays.among(ENFORCED_PROJECTS.PROJECT_ID, projects))
                    .forEach(
                            row -> requireNonNull(links.get(row.getProjectId())).remove(row.getLinkId()));
            policyProjectsOver(tx, projects).forEach((pair, linkedAt) -> {
                UUID project = pair.get(NAMESPACE_ANCESTORS.NAMESPACE_ID);
                if (requireNonNull(links.get(project)).containsAll(linkedAt)) {
                    requireNonNull(ids.get(project))
                            .add(Ids.global(Project.TYPE, pair.get(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)));
                }
            });
            enforcingNowhere(tx, projects)
                    .forEach(project -> requireNonNull(ids.get(project)).add(Governance.PROPOSED_ID));
        }
        return projects.stream()
                .collect(toMap(
                        project -> project,
                        project -> new Rollout(
                                requireNonNull(links.get(project)), requireNonNull(ids.get(project)), bots)));
    }

    boolean observesAny() {
        return !observedLinks.isEmpty() || !observedIds.isEmpty();
    }

    /** One link that enforces a policy is enough. */
    boolean observes(Set<UUID> linkedAt) {
        return observedLinks.containsAll(linkedAt);
    }

    private static List<UUID> withOwnFilesObserved(Tx tx, Set<UUID> projects) {
        return tx.sql()
                .select(HOST_REPOSITORIES.ID)
                .from(HOST_REPOSITORIES)
                .join(HOST_CONNECTIONS)
                .on(HOST_CONNECTIONS.ID.eq(HOST_REPOSITORIES.CONNECTION_ID))
                .where(
                        SqlArrays.among(HOST_REPOSITORIES.ID, projects),
                        HOST_CONNECTIONS.OBSERVES_OWN_POLICIES.isTrue(),
                        HOST_REPOSITORIES.BOT_SWITCH.isNull())
                .fetch(HOST_REPOSITORIES.ID);
    }

    /** For each project and policy project, where the one is linked over the other. */
    private static Map<Record, List<UUID>> policyProjectsOver(Tx tx, Set<UUID> projects) {
        return tx.sql()
                .select(
                        NAMESPACE_ANCESTORS.NAMESPACE_ID,
                        POLICY_CONFIGURATIONS.POLICY_PROJECT_ID,
                        NAMESPACE_ANCESTORS.ANCESTOR_ID)
                .from(NAMESPACE_ANCESTORS)
                .join(POLICY_CONFIGURATIONS)
                .on(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(NAMESPACE_ANCESTORS.ANCESTOR_ID))
                .where(SqlArrays.among(NAMESPACE_ANCESTORS.NAMESPACE_ID, projects))
                .fetchGroups(
                        new Field<?>[] {NAMESPACE_ANCESTORS.NAMESPACE_ID, POLICY_CONFIGURATIONS.POLICY_PROJECT_ID},
                        row -> row.value3());
    }

    /** A policy project's own default branch is gated from when its policies first bind anything. */
    private static List<UUID> enforcingNowhere(Tx tx, Set<UUID> projects) {
        return tx.sql()
                .select(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .from(POLICY_CONFIGURATIONS)
                .where(SqlArrays.among(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID, projects))
                .groupBy(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .having(DSL.not(DSL.condition(DSL.boolOr(LinkTargets.ENFORCES_SOMEWHERE))))
                .fetch(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID);
    }
}
