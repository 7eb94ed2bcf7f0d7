package dev.countersign.policies;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.decisions.Decisions;
import dev.countersign.decisions.StoredDecision;
import dev.countersign.engine.Decision;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.testing.Tenant;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.impl.DSL;

/** What the database holds for an organization, by the paths and names that tests use. */
record Stored(Tenant tenant) {
    Project project(String path) {
        return tenant.inDatabase(tx -> (Project) Namespaces.find(tx, path).orElseThrow());
    }

    Map<String, Long> versions() {
        return tenant.inDatabase(tx -> tx.sql()
                .select(NAMESPACES.FULL_PATH, PROJECTS.VERSION)
                .from(PROJECTS)
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(PROJECTS.ID))
                .fetchMap(NAMESPACES.FULL_PATH, PROJECTS.VERSION));
    }

    /** Each as "POLICY on PROJECT from LINK". */
    List<String> links() {
        return tenant.inDatabase(tx -> tx.sql().fetch("""
                select policies.name || ' on ' || project.full_path || ' from ' || link.full_path
                    || case when held then ', held' else '' end
                from policy_project_links
                join policies on policies.id = policy_id
                join namespaces project on project.id = project_id
                join namespaces link on link.id = namespace_id""").getValues(0, String.class));
    }

    /** Every merge request's decision, once the workers owe none. It decides nothing itself. */
    Map<UUID, Decision> settledDecisions() {
        Map<UUID, Decision> trees = new HashMap<>();
        Tenant.soon()
                .pollInterval(Duration.ofMillis(10))
                .until(() -> tenant.inDatabase(tx -> {
                    List<UUID> open =
                            tx.sql().fetchValues(DSL.select(MERGE_REQUESTS.ID).from(MERGE_REQUESTS));
                    Map<UUID, StoredDecision> latest = Decisions.latest(tx, open);
                    latest.forEach((key, decision) -> trees.put(key, decision.tree()));
                    return latest.size() == open.size()
                            && latest.values().stream().noneMatch(StoredDecision::stale);
                }));
        return trees;
    }
}
