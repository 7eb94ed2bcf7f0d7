package dev.countersign.engine.yaml;

import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Writes a tree in one fixed layout that reads back as the same tree. Checksums are taken of this text, which is why
 * no library, whose layout may change with its version, writes it.
 */
public final class YamlWriter {
    private static final Pattern SAFE_UNQUOTED = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_ ./*()',@+-]*+(?<! )");
    /** YAML allows a key of more than 1024 characters only after a question mark. */
    private static final int LONGEST_SIMPLE_KEY = 1000;

    private YamlWriter() {}

    public static String write(YamlNode node) {
        StringBuilder out = new StringBuilder();
        write(node, "", out);
        return out.toString();
    }

    /** The first line's indentation is already written. */
    private static void write(YamlNode node, String indent, StringBuilder out) {
        String lead = "";
        if (!isBlock(node)) {
            out.append(inline(node)).append('\n');
        } else if (node instanceof YamlNode.Sequence sequence) {
            for (YamlNode item : sequence.items()) {
                write(item, indent + "  ", out.append(lead).append("- "));
                lead = indent;
            }
        } else if (node instanceof YamlNode.Mapping mapping) {
            for (YamlNode.Pair entry : mapping.entries()) {
                String key = text(entry.key().text());
                out.append(lead).append(key.length() > LONGEST_SIMPLE_KEY ? "? " + key + "\n" + indent : key);
                write(entry.value(), indent + "  ", out.append(isBlock(entry.value()) ? ":\n  " + indent : ": "));
                lead = indent;
            }
        }
    }

    private static boolean isBlock(YamlNode node) {
        return (node instanceof YamlNode.Sequence sequence && !sequence.items().isEmpty())
                || (node instanceof YamlNode.Mapping mapping
                        && !mapping.entries().isEmpty());
    }

    private static String inline(YamlNode node) {
        if (!(node instanceof YamlNode.Scalar scalar)) {
            return node instanceof YamlNode.Sequence ? "[]" : "{}";
        }
        return switch (scalar.kind()) {
            case TEXT -> text(scalar.text());
            case NUMBER -> scalar.text();
            case BOOLEAN -> String.valueOf(PlainScalars.isTrue(scalar.text()));
            case NULL -> "null";
        };
    }

    private static String text(String text) {
        if (SAFE_UNQUOTED.matcher(text).matches() && PlainScalars.kindOf(text) == YamlNode.Kind.TEXT) {
            return text;
        }
        return text.codePoints().mapToObj(YamlWriter::escaped).collect(Collectors.joining("", "\"", "\""));
    }

    private static String escaped(int c) {
        if (c == '"' || c == '\\') {
            return "\\" + (char) c;
        }
        if (c == '\n') {
            return "\\n";
        }
        boolean breaksLine = c == 0x2028 || c == 0x2029;
        boolean visible = StreamReader.isPrintable(c) && !Character.isISOControl(c) && !breaksLine && c != 0xFEFF;
        return visible ? Character.toString(c) : String.format("\\u%04X", c);
    }
}
