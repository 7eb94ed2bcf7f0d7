package dev.countersign.engine.gitlab;

import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads one entry of {@code approval_policy}. */
final class PolicyParser {
    private static final int LONGEST_NAME = 255;
    private static final int LONGEST_DESCRIPTION = 1_000_000;
    private static final int WEEK_IN_MINUTES = 10_080;
    private static final Set<String> RESERVED_NAMES = Set.of("License-Check", "Coverage-Check");

    enum EnforcementType {
        ENFORCE,
        WARN
    }

    enum Fallback {
        CLOSED,
        OPEN
    }

    private PolicyParser() {}

    /** The result means nothing if errors were reported. */
    static ApprovalPolicy parse(YamlValue entry, int maxRules, boolean attributeScopes) {
        YamlFields policy = entry.fields("this policy");
        String name = name(policy.required("name"));
        if (RESERVED_NAMES.contains(name)) {
            policy.get("name").error("cannot be " + Wording.quote(name) + ", which GitLab reserves. Choose another.");
        }
        String description = description(policy.get("description").unlessNull());
        boolean enabled = policy.required("enabled").isOn();
        List<PolicyRule> rules = rules(policy.required("rules"), maxRules);
        Enforcement enforcement = enforcement(policy);
        PolicyScope scope = ScopeParser.parse(policy.get("policy_scope"), attributeScopes);
        metadata(policy.get("metadata"));
        policy.refuseOthers();
        return new ApprovalPolicy(
                name, description, enabled, EntryTexts.write(entry, attributeScopes), rules, scope, enforcement);
    }

    static String name(YamlValue value) {
        String name = value.name().orElse("");
        checkLength(value, name, LONGEST_NAME);
        return name;
    }

    static String description(YamlValue value) {
        String description = value.text().orElse("");
        checkLength(value, description, LONGEST_DESCRIPTION);
        return description;
    }

    private static void checkLength(YamlValue value, String text, int longest) {
        if (text.codePointCount(0, text.length()) > longest) {
            value.error("is longer than the limit of " + longest + " characters.");
        }
    }

    private static List<PolicyRule> rules(YamlValue value, int maxRules) {
        List<YamlValue> entries = value.items();
        if (entries.size() > maxRules) {
            entries.get(maxRules).error("is past the limit of " + maxRules + " rules in a policy.");
        }
        if (value.isEmptyList()) {
            value.warn("is empty, so this policy covers no branch and its actions and settings never apply.");
        }
        return value.list(PolicyRule::parse);
    }

    private static Enforcement enforcement(YamlFields policy) {
        if (!policy.get("actions").isPresent()
                && !policy.get("approval_settings").isPresent()) {
            policy.error("needs the key \"actions\" or \"approval_settings\".");
        }
        ActionsParser.Actions actions = ActionsParser.parse(policy.get("actions"));
        boolean warnOnly =
                policy.get("enforcement_type").choice(EnforcementType.class).equals(Optional.of(EnforcementType.WARN));
        YamlFields tuning = policy.get("policy_tuning").fields();
        boolean unblocks = unblocks(tuning);
        ScanCategories categories = ScanCategories.parse(tuning.get("scan_categories"));
        tuning.warnOfOthers();
        return new Enforcement(
                actions.approvals(),
                actions.wantsComment(),
                warnOnly,
                failsOpen(policy.get("fallback_behavior").fields()),
                unblocks,
                categories,
                PolicySettings.parse(policy.get("approval_settings").fields(), warnOnly),
                BypassSettings.parse(policy.get("bypass_settings").fields()));
    }

    private static boolean failsOpen(YamlFields fallback) {
        boolean open = fallback.get("fail").choice(Fallback.class).equals(Optional.of(Fallback.OPEN));
        fallback.warnOfOthers();
        return open;
    }

    private static boolean unblocks(YamlFields tuning) {
        YamlValue unblock = tuning.get("unblock_rules_using_execution_policies");
        if (unblock.isOn()) {
            unblock.warn(
                    "is not enforced by the server, which runs no execution policy: there, a missing scan is never excused.");
        }
        YamlValue window = tuning.get("security_report_time_window");
        if (window.integer(1, WEEK_IN_MINUTES).isPresent()) {
            window.warn("is not enforced: the time of a scan plays no part in a decision.");
        }
        return unblock.isOn();
    }

    private static void metadata(YamlValue value) {
        YamlFields metadata = value.fields();
        metadata.keys().forEach(key -> metadata.get(key).literal());
        if (!metadata.keys().isEmpty()) {
            value.warn("is kept with the policy, and has no effect on decisions.");
        }
    }
}
