package dev.countersign.policies;

import static dev.countersign.db.Tables.BRANCH_RULES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;

import dev.countersign.branches.BranchRules;
import dev.countersign.branches.PushKind;
import dev.countersign.branches.PushVetoes;
import dev.countersign.engine.BranchPattern;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Refuses what would get a branch out from under its policies, unless the caller has authority where they are linked. */
@Component
class BranchVetoes implements PushVetoes {
    private static final String UNPROTECTS = "This would unprotect a branch from a policy";

    private final BranchCoverage coverage;
    private final LinkAuthority authority;

    BranchVetoes(BranchCoverage coverage, LinkAuthority authority) {
        this.coverage = coverage;

        this.authority = authority;
    }

    @Override
    public Verdict against(Tx tx, Project project, String branch, PushKind kind, @Nullable UUID pusher) {
        BranchDemands demands = coverage.demandsOn(tx, project);
        List<String> vetoes = new ArrayList<>();
        List<String> bypassed = new ArrayList<>();
        if (BranchPattern.matchesAny(demands.facts().protectedBranches(), branch)) {
            demands.governance().unreadable().forEach(file -> vetoes.add(file.reason()));
        }
        if (kind == PushKind.DELETE) {
            demands.againstModifying(branch, "deleting " + branch).ifPresent(vetoes::add);
            return new Verdict(vetoes, bypassed);
        }
        for (Governance.Applied applied : demands.preventingPushes(branch)) {
            if (pusher != null && demands.bypassers(tx, applied).contains(pusher)) {
                bypassed.add(applied.policy().name());
            } else {
                vetoes.add(SettingLocks.forbids(applied, "pushing to " + branch + " without a merge request"));
            }
        }
        return new Verdict(vetoes, bypassed);
    }

    @EventListener
    void on(BranchRules.Unprotecting event) {
        Tx tx = event.tx();
        authority.require(
                tx,
                event.namespace() instanceof Project project
                        ? coverage.linksOverRule(tx, project, event.rule())
                        : PolicyReach.linksOver(tx, event.namespace()),
                UNPROTECTS);
    }

    @EventListener
    void on(BranchRules.AllowingForcePush event) {
        if (event.namespace() instanceof Project project) {
            SettingLocks.objection(
                            coverage.ofRule(event.tx(), project, event.rule()),
                            applied -> applied.policy().settings().preventPushing(),
                            "force-pushing to " + event.rule().name())
                    .ifPresent(why -> {
                        throw new RefusalException(RefusalException.Code.BLOCKED_BY_POLICY, why);
                    });
        }
    }

    @EventListener
    void on(NamespaceEvents.DefaultBranchChanging event) {
        Tx tx = event.tx();
        Project project = event.project();
        if (project.connected()) {
            return;
        }
        authority.require(
                tx,
                coverage.demandsOn(tx, project).linksCovering(tx, project.defaultBranch()),
                "This would change the default branch under a policy");
        if (PolicyConfigurations.isPolicyProject(tx, project.key())) {
            BranchRules.ensure(tx, project, event.branch());
        }
    }

    /** What is moved leaves the links and the branch rules of some groups behind. */
    @EventListener
    void on(NamespaceEvents.Moving event) {
        Tx tx = event.tx();
        Set<UUID> left = new HashSet<>(
                tx.sql().fetchValues(Namespaces.andAbove(event.namespace().key())));
        left.remove(event.namespace().key());
        if (event.parent() != null) {
            tx.sql().fetchValues(Namespaces.andAbove(event.parent().key())).forEach(left::remove);
        }
        List<UUID> linksLeft = PolicyConfigurations.all(tx, POLICY_CONFIGURATIONS.NAMESPACE_ID.in(left)).stream()
                .map(PolicyConfigurations.Link::namespaceKey)
                .toList();
        authority.require(
                tx, linksLeft, "This would move " + event.namespace().fullPath() + " away from the policy project");
        if (!BranchRules.all(tx, BRANCH_RULES.NAMESPACE_ID.in(left)).isEmpty()) {
            authority.require(tx, PolicyReach.linksOver(tx, event.namespace()), UNPROTECTS);
        }
    }
}
