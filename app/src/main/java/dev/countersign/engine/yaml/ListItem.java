package dev.countersign.engine.yaml;

import static java.util.stream.Collectors.joining;

/**
 * A node to be put in a list, in each of the two styles that the list may have.
 *
 * @param block lines from the left margin, each ending in a line feed
 */
public record ListItem(String block, String flow) {
    /** With no anchor, comment or block scalar, so that it means the same wherever it is put. */
    public static ListItem plain(YamlNode node) {
        return new ListItem(YamlWriter.write(node), flow(node));
    }

    /** The lines of an item of a block list whose dashes are in this column. */
    String dashed(int column, String lineBreak) {
        String margin = " ".repeat(column);
        String lines = block.lines()
                .map(line -> line.isEmpty() ? line : margin + "  " + line)
                .collect(joining(lineBreak, "", lineBreak));
        return margin + "- " + lines.stripLeading();
    }

    private static String flow(YamlNode node) {
        if (node instanceof YamlNode.Sequence sequence) {
            return sequence.items().stream().map(ListItem::flow).collect(joining(", ", "[", "]"));
        }
        if (node instanceof YamlNode.Mapping mapping) {
            return mapping.entries().stream()
                    .map(entry -> flow(entry.key()) + ": " + flow(entry.value()))
                    .collect(joining(", ", "{", "}"));
        }
        // Of what the writer leaves unquoted, only the comma means more between brackets.
        String scalar = YamlWriter.write(node).stripTrailing();
        return scalar.contains(",") && !scalar.startsWith("\"") ? '"' + scalar + '"' : scalar;
    }
}
