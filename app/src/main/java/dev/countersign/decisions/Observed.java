package dev.countersign.decisions;

import static java.util.stream.Collectors.toMap;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.engine.gitlab.Roster;
import dev.countersign.organizations.Project;
import dev.countersign.policies.Governance;
import dev.countersign.policies.ProjectSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What in a decision does not bind. It must make no difference to what does.
 *
 * @param ids of the outcomes
 * @param branches those that count as protected only because an observed policy names them
 */
record Observed(List<String> ids, List<String> branches) {
    /** Null when everything binds. */
    static @Nullable Observed of(Project project, Governance governance, ProjectSettings settings) {
        List<String> ids = new ArrayList<>(governance.observedIds());
        if (ids.isEmpty()) {
            return null;
        }
        Governance enforced = governance.enforced();
        if (enforced.isEmpty() && enforced.own().byBranch().isEmpty()) {
            ids.add(Verdict.OUR_FAULT);
        }
        List<String> branches =
                new ArrayList<>(settings.facts(project, governance).protectedBranches());
        branches.removeAll(settings.facts(project, enforced).protectedBranches());
        return new Observed(ids, branches);
    }

    /** For a target that its host protects. */
    Observed protecting(String target) {
        return new Observed(
                ids, branches.stream().filter(branch -> !branch.equals(target)).toList());
    }

    List<BoundPolicy> enforcedAmong(List<BoundPolicy> policies) {
        return policies.stream().filter(policy -> !ids.contains(policy.id())).toList();
    }

    /** A violated policy's settings restrict the approvals of all others, so those that bind are decided again by themselves. */
    Decision apart(Decision together, List<BoundPolicy> policies, Snapshot snapshot, Roster roster) {
        List<BoundPolicy> enforced = enforcedAmong(policies);
        if (enforced.isEmpty() || enforced.size() == policies.size()) {
            return together;
        }
        Map<String, PolicyOutcome> alone =
                GitLabEngine.evaluate(enforced, asEnforced(snapshot), roster).policies().stream()
                        .collect(toMap(PolicyOutcome::id, outcome -> outcome));
        return Decision.of(
                together.policies().stream()
                        .map(outcome -> alone.getOrDefault(outcome.id(), outcome))
                        .toList(),
                together.recheckAt());
    }

    Decision mark(Decision decision) {
        return Decision.of(
                decision.policies().stream()
                        .map(outcome -> ids.contains(outcome.id()) ? outcome.asObserved() : outcome)
                        .toList(),
                decision.recheckAt());
    }

    private Snapshot asEnforced(Snapshot snapshot) {
        Snapshot.ProjectFacts project = snapshot.project();
        return new Snapshot(
                snapshot.now(),
                new Snapshot.ProjectFacts(
                        project.id(),
                        project.path(),
                        project.defaultBranch(),
                        project.protectedBranches().stream()
                                .filter(branch -> !branches.contains(branch))
                                .toList(),
                        project.complianceFrameworks(),
                        project.groups(),
                        project.archived(),
                        project.heldBranches(),
                        project.properties()),
                snapshot.users(),
                snapshot.mergeRequest(),
                snapshot.scans(),
                snapshot.vulnerabilities(),
                snapshot.unknown(),
                snapshot.codeowners());
    }
}
