package dev.countersign.engine.gitlab;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlValue;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.function.Function;

/** The text in which one policy is stored, apart from its file. */
final class EntryTexts {

    private EntryTexts() {}

    static String write(YamlValue entry, boolean attributeScopes) {
        return entry.node()
                .map(node -> YamlWriter.write(attributeScopes ? node : ScopeParser.withoutAttributeKeys(node)))
                .orElse("");
    }

    static <T> T read(String yaml, Function<YamlValue, T> parser) {
        Diagnostics diagnostics = new Diagnostics();
        return YamlReader.read(yaml, PolicyLimits.ALREADY_CHECKED, diagnostics)
                .map(node -> parser.apply(YamlValue.of(node, "The policy", diagnostics)))
                .filter(policy -> !diagnostics.hasErrors())
                .orElseThrow(() -> new IllegalArgumentException("Not a valid policy: " + diagnostics.errors()));
    }
}
