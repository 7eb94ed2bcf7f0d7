package dev.countersign.engine.yaml;

import java.util.List;

/** YAML libraries disagree at the edges, and a file must mean here what it means to the tool that it was written for. */
public enum YamlFlavor {
    /** As GitLab reads it. */
    RUBY,
    /** As policy-bot reads it, with version 2 of go-yaml. */
    GO;

    YamlNode.Kind kindOf(String plainText) {
        return switch (this) {
            case RUBY -> PlainScalars.kindOf(plainText);
            case GO -> GoScalars.kindOf(plainText);
        };
    }

    List<YamlNode.Pair> entries(List<YamlNode> keysAndValues, Diagnostics diagnostics) {
        return switch (this) {
            case RUBY -> MappingEntries.of(keysAndValues, diagnostics);
            case GO -> LayeredEntries.of(keysAndValues, diagnostics);
        };
    }
}
