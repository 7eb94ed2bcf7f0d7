package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One valid entry of {@code approval_policy}. Two policies are equal when their {@link #yaml} is. */
public final class ApprovalPolicy implements PolicyEntry {
    private final String name;
    private final String description;
    private final boolean enabled;
    private final String yaml;
    private final List<PolicyRule> rules;
    private final PolicyScope scope;
    private final Enforcement enforcement;

    ApprovalPolicy(
            String name,
            String description,
            boolean enabled,
            String yaml,
            List<PolicyRule> rules,
            PolicyScope scope,
            Enforcement enforcement) {
        this.name = name;
        this.description = description;
        this.enabled = enabled;
        this.yaml = yaml;
        this.rules = rules;
        this.scope = scope;
        this.enforcement = enforcement;
    }

    /**
     * Reads back what {@link #yaml} wrote. Not for people's input, since it sets no limits.
     *
     * @throws IllegalArgumentException when the text is not a valid policy
     */
    public static ApprovalPolicy fromYaml(String yaml) {
        return EntryTexts.read(yaml, entry -> PolicyParser.parse(entry, Integer.MAX_VALUE, true));
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String description() {
        return description;
    }

    @Override
    public boolean enabled() {
        return enabled;
    }

    @Override
    public String yaml() {
        return yaml;
    }

    public List<PolicyRule> rules() {
        return rules;
    }

    @Override
    public List<RuleText> ruleTexts() {
        return rules.stream().map(PolicyRule::text).toList();
    }

    @Override
    public PolicyScope scope() {
        return scope;
    }

    /** As written, whether or not the policy is enabled. All are off under {@code enforcement_type: warn}. */
    public PolicySettings settings() {
        return enforcement.settings();
    }

    @Override
    public List<Reference> references() {
        return Stream.of(
                        scope.references(),
                        enforcement.actions().stream()
                                .flatMap(action -> action.approvers().references().stream())
                                .toList(),
                        enforcement.bypass().people().references(),
                        enforcement.bypass().pushers(),
                        settings().groupBranchExceptions(),
                        rules.stream()
                                .flatMap(rule -> rule.branches().references().stream())
                                .toList())
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    /** The names and patterns under its rules' {@code branches}, once each. */
    public List<String> namedBranches() {
        return rules.stream()
                .flatMap(rule -> rule.branches().names().stream())
                .distinct()
                .toList();
    }

    /**
     * Whether the project protects the branch and some rule covers it. An exception's {@code full_path} is matched by
     * name; {@link BoundPolicy#coversBranch} follows bindings.
     */
    public boolean coversBranch(String branch, Snapshot.ProjectFacts project) {
        return !rulesFor(branch, project, Names.UNBOUND).isEmpty();
    }

    List<PolicyRule> rulesFor(String branch, Snapshot.ProjectFacts project, Names names) {
        List<PolicyRule> covering = new ArrayList<>(rules);
        covering.removeIf(rule -> !rule.branches().covers(branch, project, names));
        return covering;
    }

    Enforcement enforcement() {
        return enforcement;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ApprovalPolicy policy && yaml.equals(policy.yaml);
    }

    @Override
    public int hashCode() {
        return yaml.hashCode();
    }

    @Override
    public String toString() {
        return yaml;
    }
}
