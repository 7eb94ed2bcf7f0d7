package dev.countersign.engine.gitlab;

import dev.countersign.engine.RuleType;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One entry of a policy's {@code rules}: some branches, and what must not happen on the way into them. */
public final class PolicyRule {
    private final String yaml;
    private final RuleBranches branches;
    private final Condition condition;

    enum Spelling {
        SCAN_FINDING,
        LICENSE_FINDING,
        ANY_MERGE_REQUEST
    }

    private PolicyRule(String yaml, RuleBranches branches, Condition condition) {
        this.yaml = yaml;
        this.branches = branches;
        this.condition = condition;
    }

    static Optional<PolicyRule> parse(YamlValue entry) {
        YamlFields rule = entry.fields("this rule");
        Optional<Spelling> type = rule.required("type").choice(Spelling.class);
        RuleBranches branches = RuleBranches.parse(rule);
        return type.map(known -> condition(known, rule)).flatMap(condition -> {
            // Only here, since the other keys cannot be judged without a type.
            rule.refuseOthers();
            return entry.node().map(node -> new PolicyRule(YamlWriter.write(node), branches, condition));
        });
    }

    private static Condition condition(Spelling type, YamlFields rule) {
        return switch (type) {
            case SCAN_FINDING -> FindingParser.parse(rule);
            case LICENSE_FINDING -> LicenseParser.parse(rule);
            case ANY_MERGE_REQUEST ->
                rule.required("commits").choice(CommitCondition.class).orElse(CommitCondition.ANY);
        };
    }

    public RuleType type() {
        return condition.type();
    }

    RuleText text() {
        Spelling spelling = switch (type()) {
            case SCAN_FINDING -> Spelling.SCAN_FINDING;
            case LICENSE_SCANNING -> Spelling.LICENSE_FINDING;
            case ANY_MERGE_REQUEST -> Spelling.ANY_MERGE_REQUEST;
        };
        return new RuleText(Wording.spelling(spelling), yaml);
    }

    RuleBranches branches() {
        return branches;
    }

    Condition condition() {
        return condition;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PolicyRule rule && yaml.equals(rule.yaml);
    }

    @Override
    public int hashCode() {
        return yaml.hashCode();
    }
}
