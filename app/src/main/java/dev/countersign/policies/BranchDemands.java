package dev.countersign.policies;

import static dev.countersign.db.Tables.USERS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Snapshot;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.impl.DSL;

/** What the policies ask of one project's branches. A rule's pattern can stand in for the branches that it matches. */
public record BranchDemands(Project project, Governance governance, Snapshot.ProjectFacts facts) {
    /** The same, once the host's word is taken that it protects these. */
    public BranchDemands protecting(Collection<String> branches) {
        Snapshot.ProjectFacts more = facts;
        for (String branch : branches) {
            more = more.protecting(branch);
        }
        return new BranchDemands(project, governance, more);
    }

    /** The same, if this were the default branch and no branch were held. */
    public BranchDemands withDefault(String branch) {
        Snapshot.ProjectFacts then = new Snapshot.ProjectFacts(
                facts.id(),
                facts.path(),
                branch,
                facts.protectedBranches(),
                facts.complianceFrameworks(),
                facts.groups(),
                facts.archived(),
                List.of(),
                facts.properties());
        return new BranchDemands(project, governance, then);
    }

    public List<Governance.Applied> covering(String branch) {
        return governance.policies().stream()
                .filter(applied -> applied.bound().coversBranch(branch, facts))
                .toList();
    }

    /** Whether merges into it are ours to decide. A file that cannot be read may cover any protected branch. */
    public boolean covers(String branch) {
        return !covering(branch).isEmpty()
                || holdsPolicyFile(branch)
                || isUnderFile(branch)
                || (!governance.unreadable().isEmpty() && isProtected(branch));
    }

    /** Whether every rule that covers the second branch covers the first too. A policy project's files cover all alike. */
    public boolean asksAsMuchOf(String first, String second) {
        return governance.policies().stream()
                        .map(Governance.Applied::bound)
                        .allMatch(policy ->
                                policy.rulesCovering(first, facts).containsAll(policy.rulesCovering(second, facts)))
                && (governance.own().forBranch(first).isPresent()
                        || governance.own().forBranch(second).isEmpty());
    }

    /** The groups and projects through whose links a policy covers it. */
    public Set<UUID> linksCovering(Tx tx, String branch) {
        Set<UUID> linkedAt = new HashSet<>(Governance.linkedAt(covering(branch)));
        if (isProtected(branch)) {
            linkedAt.addAll(linksCoveringAllProtected(tx));
        }
        return linkedAt;
    }

    /** Those that bring a policy-bot or Rego file, or no valid file at all. */
    Set<UUID> linksCoveringAllProtected(Tx tx) {
        Set<UUID> linkedAt = new HashSet<>(UnreadableLinks.over(tx, project, governance));
        governance.listed().forEach(policy -> linkedAt.addAll(policy.linkedAt()));
        return linkedAt;
    }

    /** A policy-bot or Rego file names no branches, so it covers all that are protected. */
    private boolean isUnderFile(String branch) {
        return governance.hasFileFor(branch) && isProtected(branch);
    }

    private boolean isProtected(String branch) {
        return BranchPattern.matchesAny(facts.protectedBranches(), branch);
    }

    public boolean holdsPolicyFile(String branch) {
        return governance.policyProject() && branch.equals(project.defaultBranch());
    }

    /** Whether it has to have a rule of its own on the host, whatever rules are there. */
    public boolean needsOwnRule(String branch) {
        return BranchPattern.matchesAny(governance.branchesToProtect(project), branch)
                || facts.heldBranches().stream().anyMatch(held -> held.name().equals(branch));
    }

    public List<Governance.Applied> preventingPushes(String branch) {
        return covering(branch).stream()
                .filter(applied -> applied.policy().settings().preventPushing())
                .toList();
    }

    /** A sentence that names a policy with {@code block_branch_modification}, if one covers it. */
    public Optional<String> againstModifying(String branch, String act) {
        return SettingLocks.objection(covering(branch), SettingLocks::blocksModification, act);
    }

    /**
     * The persons who may push to it although it is closed: those whom every policy that prevents pushing lets bypass it,
     * or where none does, every policy that covers it.
     */
    public Set<UUID> mayPush(Tx tx, String branch) {
        if (preventingPushes(branch).isEmpty() && isUnderFile(branch)) {
            return Set.of();
        }
        List<Governance.Applied> asked =
                preventingPushes(branch).isEmpty() ? covering(branch) : preventingPushes(branch);
        Set<UUID> persons = null;
        for (Governance.Applied policy : asked) {
            Set<UUID> own = bypassers(tx, policy);
            persons = persons == null
                    ? own
                    : persons.stream().filter(own::contains).collect(toSet());
        }
        return persons == null ? Set.of() : persons;
    }

    Set<UUID> bypassers(Tx tx, Governance.Applied policy) {
        PoolMembers pool =
                new PoolMembers(policy.key(), policy.bound().bypassPool(), DSL.select(DSL.val(project.key())));
        Set<UUID> persons = new HashSet<>(pool.throughGroups(tx, DSL.noCondition()));
        persons.addAll(pool.onProjects(tx, DSL.noCondition()).keySet());
        if (!policy.bound().pushingAccounts().isEmpty()) {
            persons.addAll(tx.sql()
                    .fetchValues(DSL.select(USERS.PERSON_ID)
                            .from(USERS)
                            .where(USERS.NUMBER.in(policy.bound().pushingAccounts()), USERS.BLOCKED_AT.isNull())));
        }
        return persons;
    }
}
