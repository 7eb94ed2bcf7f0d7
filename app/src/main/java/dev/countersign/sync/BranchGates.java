package dev.countersign.sync;

import static java.util.stream.Collectors.toMap;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRules;
import dev.countersign.engine.BranchPattern;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.policies.PolicyConfigurations;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Protects on the host the branches that must be, makes our status required there, and mirrors the host's rules. It only tightens. */
@Component
class BranchGates {
    private record Plan(List<String> toGate, List<String> toProtect, boolean governed) {
        /** A wildcard rule's branches share one status, so a pass for one of them would open the one that a policy names. */
        boolean needsOwnRule(HostBranch branch) {
            String rule = branch.rule();
            boolean exact = rule != null && rule.replace("\\", "").equalsIgnoreCase(branch.name());
            return (!exact && matches(toGate, branch)) || (rule == null && matches(toProtect, branch));
        }

        private static boolean matches(List<String> patterns, HostBranch branch) {
            return patterns.stream().anyMatch(pattern -> BranchPattern.matches(pattern, branch.name()));
        }
    }

    private final Governances governances;
    private final Publications publications;

    BranchGates(Governances governances, Publications publications) {
        this.governances = governances;
        this.publications = publications;
    }

    /** Returns whether the host's rules differ from when we last looked. */
    boolean enforce(HostSession session, Project project, HostRepository repository, List<HostBranch> branches) {
        GitHost host = session.host();
        // An archived repository takes no merge and no change of its settings.
        Plan plan =
                repository.archived() ? new Plan(List.of(), List.of(), false) : session.read(tx -> plan(tx, project));
        for (HostBranch branch : branches) {
            if (plan.needsOwnRule(branch)) {
                host.protect(repository, branch.name());
                session.write(tx ->
                        Audit.record(tx, "host.protect_branch", project.fullPath(), Map.of("branch", branch.name())));
            }
        }
        List<HostProtection> rules = host.protections(repository);
        if (plan.governed()) {
            // Noted first: once the status is required, a crash must not leave merge requests without one.
            session.write(tx -> publications.startFor(tx, project));
            for (HostProtection rule : rules) {
                if (!rule.gated()) {
                    host.requireStatus(repository, rule.name());
                    session.write(tx ->
                            Audit.record(tx, "host.require_status", project.fullPath(), Map.of("rule", rule.name())));
                }
            }
        }
        Map<String, Boolean> allowForcePush =
                rules.stream().collect(toMap(HostProtection::name, HostProtection::allowForcePush, Boolean::logicalOr));
        return session.restructure(tx -> BranchRules.mirror(tx, project, allowForcePush));
    }

    private Plan plan(Tx tx, Project project) {
        Governance governance = governances.of(tx, project);
        List<String> toProtect = new ArrayList<>();
        BranchRules.inForce(tx, project).stream()
                .filter(rule -> !rule.mirrored())
                .forEach(rule -> toProtect.add(rule.name()));
        if (PolicyConfigurations.isPolicyProject(tx, project.key())) {
            toProtect.add(project.defaultBranch());
        }
        return new Plan(governance.branchesToProtect(project), toProtect, !governance.isEmpty());
    }
}
