package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Change;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** As much of an enabled {@code scan_execution_policy} as tells which scans GitLab would run on a merge request. */
public final class ExecutionPolicy {
    private final PolicyScope scope;
    private final List<Trigger> triggers;
    private final List<ScannerType> scanners;

    enum BranchType {
        ALL,
        DEFAULT,
        PROTECTED,
        TARGET_DEFAULT,
        TARGET_PROTECTED
    }

    /** A merge request's pipeline runs on its source branch. */
    private record Trigger(Optional<BranchType> type, List<String> branches, List<RuleBranches.Exemption> exceptions) {
        boolean fires(Change change, Snapshot.ProjectFacts project) {
            String source = change.sourceBranch();
            boolean listed = type.map(known -> switch (known) {
                        case ALL -> true;
                        case DEFAULT -> source.equals(project.defaultBranch());
                        case PROTECTED -> BranchPattern.matchesAny(project.protectedBranches(), source);
                        case TARGET_DEFAULT -> change.targetBranch().equals(project.defaultBranch());
                        case TARGET_PROTECTED ->
                            BranchPattern.matchesAny(project.protectedBranches(), change.targetBranch());
                    })
                    .orElseGet(() -> BranchPattern.matchesAny(branches, source));
            return listed
                    && exceptions.stream().noneMatch(exception -> exception.matches(source, project, Names.UNBOUND));
        }
    }

    private ExecutionPolicy(PolicyScope scope, List<Trigger> triggers, List<ScannerType> scanners) {
        this.scope = scope;
        this.triggers = triggers;
        this.scanners = scanners;
    }

    /** Its faults must not stop the approval policies from loading. One with faults is left out, and excuses nothing. */
    static Optional<ExecutionPolicy> parse(YamlNode node, boolean attributeScopes) {
        Diagnostics faults = new Diagnostics();
        YamlFields policy = YamlValue.of(node, "The policy", faults).fields();
        boolean enabled = policy.required("enabled").isOn();
        ExecutionPolicy parsed = new ExecutionPolicy(
                ScopeParser.parse(policy.get("policy_scope"), attributeScopes),
                policy.required("rules").list(rule -> trigger(rule.fields())),
                policy.required("actions")
                        .list(action -> scanner(action.fields().get("scan"))));
        return enabled && !faults.hasErrors() ? Optional.of(parsed) : Optional.empty();
    }

    List<ScannerType> scannersEnforcedOn(Snapshot snapshot) {
        boolean applies = scope.includes(snapshot.project(), Names.UNBOUND)
                && triggers.stream().anyMatch(trigger -> trigger.fires(snapshot.mergeRequest(), snapshot.project()));
        return applies ? scanners : List.of();
    }

    /** The facts do not say what started a pipeline, so a rule that depends on it is not relied on. */
    private static Optional<Trigger> trigger(YamlFields rule) {
        if (!rule.get("type").isText("pipeline") || rule.get("pipeline_sources").isPresent()) {
            return Optional.empty();
        }
        return Optional.of(new Trigger(
                rule.get("branch_type").choice(BranchType.class),
                rule.get("branches").list(YamlValue::name),
                RuleBranches.exceptions(rule.get("branch_exceptions"))));
    }

    private static Optional<ScannerType> scanner(YamlValue scan) {
        return scan.isText("sast_iac")
                ? Optional.of(ScannerType.SAST)
                : Stream.of(ScannerType.values())
                        .filter(type -> scan.isText(Wording.spelling(type)))
                        .findFirst();
    }
}
