package dev.countersign.engine.gitlab;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlValue;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One valid entry of {@code approval_policy}. Two policies are equal when their {@link #yaml} is. */
public final class ApprovalPolicy {
    /** The text was within the limits as part of its file, and grows when its aliases are written out. */
    private static final PolicyLimits ALREADY_CHECKED =
            new PolicyLimits(Integer.MAX_VALUE, 1, Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE);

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
        Diagnostics diagnostics = new Diagnostics();
        return YamlReader.read(yaml, ALREADY_CHECKED, diagnostics)
                .map(node -> PolicyParser.parse(
                        YamlValue.of(node, "The policy", diagnostics), ALREADY_CHECKED.maxRules(), true))
                .filter(policy -> !diagnostics.hasErrors())
                .orElseThrow(() -> new IllegalArgumentException("Not a valid policy: " + diagnostics.errors()));
    }

    /** Not unique, even within a file. */
    public String name() {
        return name;
    }

    /** Empty if there is none. */
    public String description() {
        return description;
    }

    public boolean enabled() {
        return enabled;
    }

    /** This policy alone, with aliases resolved. Comments, layout and its place in the file do not change it. */
    public String yaml() {
        return yaml;
    }

    public List<PolicyRule> rules() {
        return rules;
    }

    public PolicyScope scope() {
        return scope;
    }

    /** As written, whether or not the policy is enabled. All are off under {@code enforcement_type: warn}. */
    public PolicySettings settings() {
        return enforcement.settings();
    }

    /** Every user, group, project and framework that the policy points at, once each. */
    public List<Reference> references() {
        return Stream.of(
                        scope.references(),
                        enforcement.actions().stream()
                                .flatMap(action -> action.approvers().references().stream())
                                .toList(),
                        enforcement.bypass().people().references(),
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
        return rules.stream()
                .filter(rule -> rule.branches().covers(branch, project, names))
                .toList();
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
