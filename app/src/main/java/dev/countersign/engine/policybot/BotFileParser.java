package dev.countersign.engine.policybot;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the top level of a file. */
final class BotFileParser {
    private BotFileParser() {}

    static PolicyBotFile.Content parse(YamlNode document, PolicyLimits limits, Diagnostics diagnostics) {
        YamlValue root = YamlValue.of(document, "The file", diagnostics).unlessNull();
        boolean points = root.reportingTo(new Diagnostics()).fields().keys().contains("remote");
        YamlFields fields = root.fields(points ? "a file with \"remote\"" : "the file");
        Block file = new Block(fields);
        if (points && !file.get("remote").isPresent()) {
            fields.get("remote").error("must name a repository, as \"owner/name\".");
        }
        PolicyBotFile.Content content = points ? RemotePointer.read(file) : policy(file, limits);
        fields.refuseOthers();
        if (content instanceof BotPolicy policy && policy.rules().isEmpty() && !diagnostics.hasErrors()) {
            diagnostics.warn(
                    document,
                    "No rule is listed under \"policy.approval\", so every change is approved without review.");
        }
        return content;
    }

    private static BotPolicy policy(Block file, PolicyLimits limits) {
        RuleOptions defaults = file.block(
                "approval_defaults",
                block -> block.block("options", options -> RuleOptions.read(options, RuleOptions.BUILT_IN)));
        Map<String, ApprovalRule> defined = rules(file, defaults, limits.maxPolicies());
        return file.block("policy", policy -> {
            CombinationParser parser = new CombinationParser(defined, limits.maxPolicies());
            Combination.Group approval = parser.parse(policy.get("approval"));
            Disapproval disapproval = policy.block("disapproval", Disapproval::read);
            return new BotPolicy(parser.usedRules(), approval, disapproval, file.references());
        });
    }

    /** A named rule here is what a policy is in a GitLab file, and has the same limit. */
    private static Map<String, ApprovalRule> rules(Block file, RuleOptions defaults, int limit) {
        List<YamlValue> entries = file.get("approval_rules").items();
        if (entries.size() > limit) {
            entries.get(limit).error("is past the limit of " + limit + " rules in a file.");
        }
        Map<String, ApprovalRule> rules = new LinkedHashMap<>();
        for (YamlValue entry : entries.subList(0, Math.min(limit, entries.size()))) {
            ApprovalRule rule = file.nested(entry, block -> ApprovalRule.read(block, entry.node(), defaults));
            if (rules.put(rule.name(), rule) != null) {
                entry.warn("replaces an earlier rule that is also named " + Wording.quote(rule.name()) + ".");
            }
        }
        return rules;
    }
}
