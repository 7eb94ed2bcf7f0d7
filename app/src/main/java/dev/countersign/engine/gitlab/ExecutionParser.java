package dev.countersign.engine.gitlab;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads {@code scan_execution_policy}. */
final class ExecutionParser {
    private static final List<String> POLICY_KEYS = List.of("skip_ci", "no_pipeline", "metadata");
    private static final List<String> ACTION_KEYS =
            List.of("variables", "tags", "template", "scan_settings", "site_profile", "scanner_profile");

    private ExecutionParser() {}

    /** Their faults must not stop the approval policies from loading. One with faults is left out, and excuses nothing. */
    static List<ExecutionPolicy> parseAll(
            YamlValue list, PolicyLimits limits, boolean attributeScopes, Diagnostics diagnostics) {
        List<ExecutionPolicy> policies = new ArrayList<>();
        for (YamlValue entry : list.items()) {
            if (policies.size() == limits.maxPolicies()) {
                entry.warn("is past the limit of " + limits.maxPolicies()
                        + " policies. It and those after it are left out.");
                break;
            }
            Diagnostics own = new Diagnostics();
            ExecutionPolicy policy = parse(entry.reportingTo(own), limits.maxRules(), attributeScopes);
            own.warnings().forEach(warning -> diagnostics.warn(warning.line(), warning.column(), warning.message()));
            own.errors()
                    .forEach(fault -> diagnostics.warn(
                            fault.line(),
                            fault.column(),
                            fault.message() + " This scan execution policy is left out."));
            if (!own.hasErrors()) {
                policies.add(policy);
            }
        }
        return policies;
    }

    /** The result means nothing if errors were reported. */
    static ExecutionPolicy parse(YamlValue entry, int maxRules, boolean attributeScopes) {
        YamlFields policy = entry.fields("this policy");
        List<YamlValue> ruleEntries = policy.required("rules").items();
        if (ruleEntries.size() > maxRules) {
            ruleEntries.get(maxRules).error("is past the limit of " + maxRules + " rules in a policy.");
        }
        Set<String> ruleKeys = new LinkedHashSet<>();
        List<ExecutionRule> rules = new ArrayList<>();
        for (YamlValue ruleEntry : ruleEntries) {
            YamlFields rule = ruleEntry.fields("this rule");
            rules.add(ExecutionRule.parse(ruleEntry, rule));
            ruleKeys.addAll(rule.knownKeys());
        }
        Set<String> actionKeys = new LinkedHashSet<>();
        List<ScannerType> scanners = new ArrayList<>();
        for (YamlValue actionEntry : policy.required("actions").items()) {
            YamlFields action = actionEntry.fields("this action");
            scanner(action.required("scan")).ifPresent(scanners::add);
            ACTION_KEYS.forEach(action::get);
            action.warnOfOthers();
            actionKeys.addAll(action.knownKeys());
        }
        warnUnenforced(policy.get("rules"), ruleKeys);
        warnUnenforced(policy.get("actions"), actionKeys);
        POLICY_KEYS.forEach(key -> policy.get(key).warn("is stored but not enforced."));
        ExecutionPolicy parsed = new ExecutionPolicy(
                PolicyParser.name(policy.required("name")),
                PolicyParser.description(policy.get("description").unlessNull()),
                policy.required("enabled").isOn(),
                EntryTexts.write(entry, attributeScopes),
                ScopeParser.parse(policy.get("policy_scope"), attributeScopes),
                List.copyOf(rules),
                List.copyOf(scanners));
        policy.warnOfOthers();
        return parsed;
    }

    private static void warnUnenforced(YamlValue list, Set<String> keys) {
        if (!keys.isEmpty()) {
            list.warn("is stored but not enforced, with its "
                    + Wording.all(keys.stream().map(Wording::quote).toList()) + ".");
        }
    }

    private static Optional<ScannerType> scanner(YamlValue scan) {
        return scan.isText("sast_iac")
                ? Optional.of(ScannerType.SAST)
                : Stream.of(ScannerType.values())
                        .filter(type -> scan.isText(Wording.spelling(type)))
                        .findFirst();
    }
}
