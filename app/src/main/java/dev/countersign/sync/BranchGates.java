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
    private record Plan(List<String> toProtect, boolean governed) {}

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
        Plan plan = repository.archived() ? new Plan(List.of(), false) : session.read(tx -> plan(tx, project));
        for (HostBranch branch : branches) {
            if (branch.rule() == null
                    && plan.toProtect().stream().anyMatch(name -> BranchPattern.matches(name, branch.name()))) {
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
        List<String> toProtect = new ArrayList<>(governance.branchesToProtect(project));
        BranchRules.inForce(tx, project).stream()
                .filter(rule -> !rule.mirrored())
                .forEach(rule -> toProtect.add(rule.name()));
        if (PolicyConfigurations.isPolicyProject(tx, project.key())) {
            toProtect.add(project.defaultBranch());
        }
        return new Plan(toProtect, !governance.isEmpty());
    }
}
