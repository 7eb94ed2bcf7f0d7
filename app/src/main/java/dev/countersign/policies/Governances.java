package dev.countersign.policies;

import static dev.countersign.db.Tables.BRANCH_HOLDS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_FILES;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.countersign.branches.BranchRules;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record3;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Reads from the read model what governs a project. */
@Component
public final class Governances {
    private final PolicyTexts texts;

    Governances(PolicyTexts texts) {
        this.texts = texts;
    }

    public Governance of(Tx tx, Project project) {
        List<Governance.Unreadable> unreadable = tx
                .sql()
                .selectDistinct(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .from(POLICY_CONFIGURATIONS)
                .where(POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(project.key())))
                // Or the change that mends the file could never be merged.
                .and(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.ne(project.key()))
                .andNotExists(DSL.selectOne()
                        .from(POLICY_FILES)
                        .where(
                                POLICY_FILES.PROJECT_ID.eq(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID),
                                POLICY_FILES.CONTENT.isNotNull()))
                .orderBy(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .fetch(row -> row.value1())
                .stream()
                .map(key -> unreadable(tx, Namespaces.project(tx, key)))
                .toList();
        return new Governance(
                linked(tx, POLICY_PROJECT_LINKS.PROJECT_ID.eq(project.key())),
                unreadable,
                PolicyConfigurations.isPolicyProject(tx, project.key()));
    }

    /** The groups that the project's policies point at. Their direct members may be approvers. */
    public static List<Group> groupsNamed(Tx tx, Governance governance) {
        List<UUID> policies =
                governance.policies().stream().map(Governance.Applied::key).toList();
        return Namespaces.groups(
                tx,
                NAMESPACES.NUMBER.in(DSL.select(POLICY_REFERENCES.NUMBER)
                        .from(POLICY_REFERENCES)
                        .where(PolicyReferences.toGroups(POLICY_REFERENCES.POLICY_ID.in(policies)))));
    }

    /** What the engine needs to know of a project. */
    public static Snapshot.ProjectFacts facts(Tx tx, Project project, Governance governance) {
        Set<String> protectedBranches = new TreeSet<>();
        BranchRules.inForce(tx, project).forEach(rule -> protectedBranches.add(rule.name()));
        List<Snapshot.HeldBranch> held = project.connected() ? heldBranches(tx, project) : List.of();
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
                ComplianceFrameworks.of(tx, project).stream()
                        .map(ComplianceFramework::number)
                        .toList(),
                Namespaces.ancestors(tx, project).stream().map(Group::ref).toList(),
                project.archived(),
                held);
    }

    private static List<Snapshot.HeldBranch> heldBranches(Tx tx, Project project) {
        return tx.sql()
                .selectFrom(BRANCH_HOLDS)
                .where(BRANCH_HOLDS.PROJECT_ID.eq(project.key()), BRANCH_HOLDS.FORMER_NAME.isNotNull())
                .orderBy(BRANCH_HOLDS.NAME, BRANCH_HOLDS.KIND)
                .fetch(row -> new Snapshot.HeldBranch(row.getName(), row.getFormerName(), row.getWasDefault()));
    }

    /** The policies that have a link that meets the condition. */
    List<Governance.Applied> linked(Tx tx, Condition links) {
        return applied(
                tx,
                tx.sql()
                        .selectDistinct(POLICIES.ID, POLICIES.CHECKSUM, POLICY_PROJECT_LINKS.NAMESPACE_ID)
                        .from(POLICY_PROJECT_LINKS)
                        .join(POLICIES)
                        .on(POLICIES.ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                        .where(links)
                        .fetch());
    }

    /** The enabled policies that are linked to the group or above it, whatever their scope. */
    List<Governance.Applied> configuredFor(Tx tx, Group group) {
        return applied(
                tx,
                tx.sql()
                        .select(POLICIES.ID, POLICIES.CHECKSUM, POLICY_CONFIGURATIONS.NAMESPACE_ID)
                        .from(POLICY_CONFIGURATIONS)
                        .join(POLICIES)
                        .on(POLICIES.POLICY_PROJECT_ID.eq(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID))
                        .where(
                                POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(group.key())),
                                PolicyType.APPROVAL.isThis(),
                                POLICIES.ENABLED.isTrue())
                        .fetch());
    }

    private List<Governance.Applied> applied(Tx tx, List<Record3<UUID, String, UUID>> rows) {
        var byPolicy = rows.stream().collect(groupingBy(row -> row.value1(), TreeMap::new, toList()));
        Map<UUID, List<Reference.Binding>> bindings =
                rows.isEmpty() ? Map.of() : PolicyReferences.bindings(tx, byPolicy.keySet());
        List<Governance.Applied> policies = new ArrayList<>();
        byPolicy.forEach((key, links) -> {
            String checksum = links.get(0).value2();
            BoundPolicy bound = new BoundPolicy(
                    StoredPolicy.id(key),
                    texts.get(tx, checksum),
                    bindings.getOrDefault(key, List.of()),
                    /* linked= */ true);
            policies.add(new Governance.Applied(
                    key,
                    checksum,
                    bound,
                    links.stream().map(link -> link.value3()).collect(toSet())));
        });
        return policies;
    }

    private static Governance.Unreadable unreadable(Tx tx, Project policyProject) {
        String reason = PolicyFiles.find(tx, policyProject.key())
                .map(file -> PolicyFile.PATH + " in " + policyProject.fullPath() + " is not valid. "
                        + String.join(" ", file.faults()))
                .orElse("The policy project " + policyProject.fullPath() + " has no " + PolicyFile.PATH
                        + " on its default branch. Add the file, or unlink the project.");
        return new Governance.Unreadable(policyProject.id(), policyProject.fullPath(), reason);
    }
}
