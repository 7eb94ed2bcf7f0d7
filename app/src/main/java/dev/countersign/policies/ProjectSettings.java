package dev.countersign.policies;

import static dev.countersign.db.Tables.BRANCH_HOLDS;
import static dev.countersign.db.Tables.BRANCH_RULES;
import static java.util.stream.Collectors.groupingBy;

import dev.countersign.branches.BranchRule;
import dev.countersign.branches.BranchRules;
import dev.countersign.engine.Snapshot;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/** Reads what the engine needs to know of projects, in the same few queries however many there are. */
public final class ProjectSettings {
    private final Lineages lineages;
    private final Map<UUID, List<BranchRule>> rules;
    private final Map<UUID, List<Long>> frameworks;
    private final Map<UUID, List<Snapshot.HeldBranch>> holds;

    public ProjectSettings(Tx tx, Collection<Project> projects, Lineages lineages) {
        this.lineages = lineages;
        this.rules =
                BranchRules.all(tx, SqlArrays.among(BRANCH_RULES.NAMESPACE_ID, lineages.andAbove(projects))).stream()
                        .collect(groupingBy(BranchRule::namespaceKey));
        this.frameworks = ComplianceFrameworks.numbersOn(
                tx, projects.stream().map(Project::key).toList());
        this.holds = heldBranches(
                tx,
                projects.stream().filter(Project::connected).map(Project::key).toList());
    }

    public Snapshot.ProjectFacts facts(Project project, Governance governance) {
        Set<String> protectedBranches = new TreeSet<>();
        for (UUID namespace : lineages.andAbove(project)) {
            rules.getOrDefault(namespace, List.of()).forEach(rule -> protectedBranches.add(rule.name()));
        }
        List<Snapshot.HeldBranch> held = holds.getOrDefault(project.key(), List.of());
        held.forEach(branch -> protectedBranches.add(branch.name()));
        if (project.connected()) {
            // They count as protected from the moment that a policy applies, not from when the host has been told.
            protectedBranches.addAll(governance.branchesToProtect(project));
        }
        return new Snapshot.ProjectFacts(
                project.number(),
                project.fullPath(),
                project.defaultBranch(),
                List.copyOf(protectedBranches),
                frameworks.getOrDefault(project.key(), List.of()),
                lineages.above(project).stream().map(Group::ref).toList(),
                project.archived(),
                held,
                Map.of());
    }

    private static Map<UUID, List<Snapshot.HeldBranch>> heldBranches(Tx tx, List<UUID> projects) {
        if (projects.isEmpty()) {
            return Map.of();
        }
        return tx.sql()
                .selectFrom(BRANCH_HOLDS)
                .where(SqlArrays.among(BRANCH_HOLDS.PROJECT_ID, projects), BRANCH_HOLDS.FORMER_NAME.isNotNull())
                .orderBy(BRANCH_HOLDS.NAME, BRANCH_HOLDS.KIND)
                .fetchGroups(
                        BRANCH_HOLDS.PROJECT_ID,
                        row -> new Snapshot.HeldBranch(row.getName(), row.getFormerName(), row.getWasDefault()));
    }
}
