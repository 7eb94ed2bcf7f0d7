package dev.countersign.cli;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlValue;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads a file of cases as {@code test} does, for code outside this package. */
public final class PolicyBotCases {
    private PolicyBotCases() {}

    public record Case(PolicyBotFile file, Snapshot snapshot) {}

    /** The cases whose policy can be read. Those that name one file share one reading of it. Throws unless every case passes. */
    public static List<Case> readable(Path path) {
        CaseFiles found = CaseFiles.find(List.of(path));
        if (!found.unreadable().isEmpty()) {
            throw new IllegalArgumentException(
                    String.join("\n", found.unreadable().values()));
        }
        List<Case> cases = new ArrayList<>();
        Map<Path, PolicyBotFile> byPath = new HashMap<>();
        for (PolicyCase each : found.cases()) {
            PolicyCase.Loaded loaded = each.load();
            List<String> differences =
                    loaded.expectation().differences(loaded.policy().evaluate(loaded.snapshot()));
            if (!differences.isEmpty()) {
                throw new IllegalArgumentException("The case " + each.name().orElse("") + " fails: " + differences);
            }
            if (loaded.policy() instanceof LoadedPolicy.PolicyBot policy
                    && policy.file().content() instanceof BotPolicy) {
                PolicyBotFile file = each.policyFile()
                        .map(named -> byPath.computeIfAbsent(named, any -> policy.file()))
                        .orElse(policy.file());
                cases.add(new Case(file, loaded.snapshot()));
            }
        }
        return cases;
    }

    public static Snapshot snapshot(String yaml) {
        Diagnostics diagnostics = new Diagnostics();
        YamlNode node = YamlReader.read(yaml, PolicyLimits.DEFAULT, diagnostics).orElseThrow();
        Snapshot snapshot = SnapshotReader.read(YamlValue.of(node, "The snapshot", diagnostics));
        Documents.requireNoErrors(Path.of("snapshot"), diagnostics);
        return snapshot;
    }
}
