package dev.countersign.engine.gitlab;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads the top level of a policy file. */
final class FileParser {
    private static final String APPROVAL = "approval_policy";
    private static final String OLDER_APPROVAL = "scan_result_policy";
    private static final String EXECUTION = "scan_execution_policy";
    private static final List<String> OTHER_TYPES = List.of(
            EXECUTION,
            "pipeline_execution_policy",
            "pipeline_execution_schedule_policy",
            "vulnerability_management_policy",
            "dependency_firewall_policy");

    private FileParser() {}

    static PolicyFile parse(Optional<YamlNode> document, PolicyLimits limits, Diagnostics diagnostics) {
        List<ApprovalPolicy> policies = new ArrayList<>();
        List<ExecutionPolicy> executionPolicies = new ArrayList<>();
        Optional<YamlFields> top = document.flatMap(node -> topLevel(node, diagnostics));
        if (top.isPresent()) {
            YamlFields file = top.get();
            boolean attributeScopes = attributeScopes(file.get("experiments"));
            for (YamlValue entry : approvalEntries(file, limits)) {
                policies.add(PolicyParser.parse(entry, limits.maxRules(), attributeScopes));
            }
            for (String type : OTHER_TYPES) {
                if (!file.get(type).items().isEmpty()) {
                    file.get(type).warn("is not enforced: Countersign enforces approval policies only.");
                }
            }
            executionPolicies.addAll(
                    ExecutionParser.parseAll(file.get(EXECUTION), limits, attributeScopes, diagnostics));
            file.refuseOthers();
        }
        return diagnostics.hasErrors()
                ? new PolicyFile(List.of(), List.of(), diagnostics.errors(), diagnostics.warnings())
                : new PolicyFile(
                        List.copyOf(policies), List.copyOf(executionPolicies), List.of(), diagnostics.warnings());
    }

    private static Optional<YamlFields> topLevel(YamlNode document, Diagnostics diagnostics) {
        YamlValue root = YamlValue.of(document, "The file", diagnostics);
        if (root.is(YamlNode.Kind.NULL)) {
            root.error("is empty. Write \"approval_policy: []\" to have no policies.");
            return Optional.empty();
        }
        YamlFields file = root.fields("the file");
        Set<String> keys = file.keys();
        if (!keys.contains(APPROVAL) && !keys.contains(OLDER_APPROVAL) && Collections.disjoint(keys, OTHER_TYPES)) {
            if (keys.contains("rules")) {
                file.error(
                        "holds one bare policy. Make it an entry of a list under \"approval_policy\", without a \"type\" of its own.");
                return Optional.empty();
            }
            file.error("needs a list of policies under \"approval_policy\".");
        }
        return Optional.of(file);
    }

    private static List<YamlValue> approvalEntries(YamlFields file, PolicyLimits limits) {
        List<YamlValue> entries = new ArrayList<>(file.get(APPROVAL).items());
        entries.addAll(file.get(OLDER_APPROVAL).items());
        file.get(OLDER_APPROVAL).warn("is an older spelling. Write \"approval_policy\".");
        if (entries.size() > limits.maxPolicies()) {
            entries.get(limits.maxPolicies())
                    .error("is past the limit of " + limits.maxPolicies() + " policies in a file.");
            return entries.subList(0, limits.maxPolicies());
        }
        return entries;
    }

    private static boolean attributeScopes(YamlValue value) {
        YamlFields experiments = value.fields();
        boolean on = false;
        for (String name : experiments.keys()) {
            YamlFields experiment = experiments.get(name).fields();
            boolean enabled = experiment.required("enabled").isOn();
            experiment.get("configuration").warn("of an experiment is ignored.");
            experiment.warnOfOthers();
            if (name.equals(ScopeParser.ATTRIBUTE_EXPERIMENT)) {
                on = enabled;
            } else if (name.equals("license_overrides")) {
                experiments.get(name).warn("needs no experiment: a rule's overrides always apply.");
            } else if (enabled) {
                experiments.get(name).warn("is an experiment that Countersign does not have, and is ignored.");
            }
        }
        return on;
    }
}
