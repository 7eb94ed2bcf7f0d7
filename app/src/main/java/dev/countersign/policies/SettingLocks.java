package dev.countersign.policies;

import dev.countersign.access.Permission;
import dev.countersign.access.PolicyLocks;
import dev.countersign.access.Resource;
import dev.countersign.branches.BranchRule;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.springframework.stereotype.Component;

/** What {@code approval_settings}, and being a policy project, forbid to everyone. */
@Component
class SettingLocks implements PolicyLocks {

    private final Governances governances;
    private final BranchCoverage coverage;

    SettingLocks(Governances governances, BranchCoverage coverage) {
        this.governances = governances;
        this.coverage = coverage;
    }

    @Override
    public Optional<String> against(Tx tx, Permission permission, Resource resource) {
        if (resource instanceof BranchRule rule && permission == Permission.UNPROTECT_BRANCH) {
            return againstUnprotecting(tx, rule);
        }
        if (resource instanceof Project project && permission == Permission.CHANGE_DEFAULT_BRANCH) {
            return objection(
                    coverage.demandsOn(tx, project).covering(project.defaultBranch()),
                    SettingLocks::blocksModification,
                    "changing the default branch");
        }
        if (resource instanceof Project project
                && permission == Permission.DELETE_PROJECT
                && PolicyConfigurations.isLinkedElsewhere(tx, project.key())) {
            return Optional.of(project.fullPath() + " is linked as a policy project. Unlink it everywhere first.");
        }
        return Optional.empty();
    }

    private Optional<String> againstUnprotecting(Tx tx, BranchRule rule) {
        String act = "removing or renaming the rule for " + rule.name();
        Namespace namespace = Namespaces.get(tx, rule.namespaceKey());
        if (namespace instanceof Group group) {
            return objection(
                    governances.configuredFor(tx, group),
                    applied -> applied.bound().locksBranchRulesOf(group.ref()),
                    act);
        }
        Project project = (Project) namespace;
        if (rule.name().equals(project.defaultBranch()) && PolicyConfigurations.isPolicyProject(tx, project.key())) {
            return Optional.of(
                    project.fullPath() + " is linked as a policy project, so its default branch stays protected.");
        }
        return objection(coverage.ofRule(tx, project, rule), SettingLocks::blocksModification, act);
    }

    static Optional<String> objection(
            List<Governance.Applied> policies, Predicate<Governance.Applied> objects, String act) {
        return policies.stream().filter(objects).findFirst().map(applied -> forbids(applied, act));
    }

    static String forbids(Governance.Applied applied, String act) {
        return "The policy \"" + applied.policy().name() + "\" forbids " + act + ".";
    }

    static boolean blocksModification(Governance.Applied applied) {
        return applied.policy().settings().blockBranchModification();
    }
}
