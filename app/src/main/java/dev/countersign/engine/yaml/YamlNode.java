package dev.countersign.engine.yaml;

import java.util.List;

/** A piece of a document, with aliases and merge keys resolved. Line and column start at 1. */
public sealed interface YamlNode {
    int line();

    int column();

    enum Kind {
        TEXT,
        NUMBER,
        BOOLEAN,
        NULL
    }

    record Scalar(String text, Kind kind, int line, int column) implements YamlNode {}

    record Sequence(List<YamlNode> items, int line, int column) implements YamlNode {}

    /** Entries are in the author's order, and no key repeats. */
    record Mapping(List<Pair> entries, int line, int column) implements YamlNode {}

    record Pair(Scalar key, YamlNode value) {}
}
