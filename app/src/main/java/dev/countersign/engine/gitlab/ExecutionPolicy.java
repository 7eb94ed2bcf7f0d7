package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One valid entry of {@code scan_execution_policy}. Nothing runs it: it tells which scans GitLab would run. */
public final class ExecutionPolicy implements PolicyEntry {
    private final String name;
    private final String description;
    private final boolean enabled;
    private final String yaml;
    private final PolicyScope scope;
    private final List<ExecutionRule> rules;
    private final List<ScannerType> scanners;

    ExecutionPolicy(
            String name,
            String description,
            boolean enabled,
            String yaml,
            PolicyScope scope,
            List<ExecutionRule> rules,
            List<ScannerType> scanners) {
        this.name = name;
        this.description = description;
        this.enabled = enabled;
        this.yaml = yaml;
        this.scope = scope;
        this.rules = rules;
        this.scanners = scanners;
    }

    /**
     * Reads back what {@link #yaml} wrote. Not for people's input, since it sets no limits.
     *
     * @throws IllegalArgumentException when the text is not a valid policy
     */
    public static ExecutionPolicy fromYaml(String yaml) {
        return EntryTexts.read(yaml, entry -> ExecutionParser.parse(entry, Integer.MAX_VALUE, true));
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

    @Override
    public PolicyScope scope() {
        return scope;
    }

    @Override
    public List<Reference> references() {
        return Stream.concat(
                        scope.references().stream(),
                        rules.stream().flatMap(rule -> rule.branches().references().stream()))
                .distinct()
                .toList();
    }

    @Override
    public List<RuleText> ruleTexts() {
        return rules.stream().map(ExecutionRule::text).toList();
    }

    List<ScannerType> scannersEnforcedOn(Snapshot snapshot) {
        boolean applies = enabled
                && scope.includes(snapshot.project(), Names.UNBOUND)
                && rules.stream().anyMatch(rule -> rule.fires(snapshot.mergeRequest(), snapshot.project()));
        return applies ? scanners : List.of();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ExecutionPolicy policy && yaml.equals(policy.yaml);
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
