package dev.countersign.engine.yaml;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.scanner.Scanner;
import org.yaml.snakeyaml.scanner.ScannerImpl;

/** Reads one YAML document. Any input gives a tree or an error, never an exception. */
public final class YamlReader {
    private YamlReader() {}

    /** Empty when reading had to stop. A tree may come with errors too, such as repeated keys. */
    public static Optional<YamlNode> read(byte[] bytes, PolicyLimits limits, Diagnostics diagnostics) {
        return read(bytes, YamlFlavor.RUBY, limits, diagnostics);
    }

    public static Optional<YamlNode> read(
            byte[] bytes, YamlFlavor flavor, PolicyLimits limits, Diagnostics diagnostics) {
        if (bytes.length > limits.maxBytes()) {
            return tooLarge(limits, diagnostics);
        }
        Optional<String> text = TextDecoder.decode(bytes);
        if (text.isEmpty()) {
            diagnostics.error(1, 1, "The file is not valid text. Save it as UTF-8.");
        }
        return text.flatMap(decoded -> compose(decoded, flavor, limits, diagnostics));
    }

    /** Empty when reading had to stop. A tree may come with errors too, such as repeated keys. */
    public static Optional<YamlNode> read(String text, PolicyLimits limits, Diagnostics diagnostics) {
        return read(text, YamlFlavor.RUBY, limits, diagnostics);
    }

    public static Optional<YamlNode> read(
            String text, YamlFlavor flavor, PolicyLimits limits, Diagnostics diagnostics) {
        if (text.length() > limits.maxBytes() || text.getBytes(StandardCharsets.UTF_8).length > limits.maxBytes()) {
            return tooLarge(limits, diagnostics);
        }
        return compose(TextDecoder.withoutMark(text), flavor, limits, diagnostics);
    }

    private static Optional<YamlNode> tooLarge(PolicyLimits limits, Diagnostics diagnostics) {
        diagnostics.error(1, 1, "The file is larger than the limit of " + limits.maxBytes() + " bytes.");
        return Optional.empty();
    }

    private static Optional<YamlNode> compose(
            String original, YamlFlavor flavor, PolicyLimits limits, Diagnostics diagnostics) {
        String text = original.replace("\r\n", "\n").replace('\r', '\n');
        if (!isPrintable(text, diagnostics)) {
            return Optional.empty();
        }
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        StreamReader input = new StreamReader(text);
        try {
            Scanner tokens = flavor == YamlFlavor.GO
                    ? new TabSkippingScanner(text, input, options)
                    : new ScannerImpl(input, options);
            return Optional.of(new Composer(new ParserImpl(tokens), flavor, limits, diagnostics).document());
        } catch (Composer.Refusal refusal) {
            diagnostics.error(refusal.line, refusal.column, String.valueOf(refusal.getMessage()));
        } catch (MarkedYAMLException e) {
            Mark at = e.getProblemMark() == null ? input.getMark() : e.getProblemMark();
            diagnostics.error(
                    at.getLine() + 1, at.getColumn() + 1, SyntaxErrors.explain(e) + pasteHint(text, at.getLine()));
        } catch (RuntimeException e) {
            // SnakeYAML lets the JDK's own exceptions out on some input, such as an escape that is out of range.
            diagnostics.error(
                    input.getLine() + 1,
                    input.getColumn() + 1,
                    "This is not valid YAML. Check the quotes and escapes here.");
        }
        return Optional.empty();
    }

    /** What copying from a web page leaves behind. The parser may stumble only on the line after it. */
    private static String pasteHint(String text, int lineIndex) {
        List<String> near = text.lines()
                .limit(lineIndex + 1L)
                .skip(Math.max(0, lineIndex - 1))
                .toList();
        if (near.stream().anyMatch(line -> line.startsWith("```"))) {
            return " Remove the Markdown fence.";
        }
        return near.stream().anyMatch(line -> line.indexOf('\u00A0') >= 0)
                ? " This line or the one above has a no-break space: replace it with a plain one."
                : "";
    }

    /** SnakeYAML refuses these characters too, but without a line. */
    private static boolean isPrintable(String text, Diagnostics diagnostics) {
        int line = 1;
        int column = 1;
        for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
            int c = text.codePointAt(i);
            if (!StreamReader.isPrintable(c)) {
                diagnostics.error(
                        line, column, String.format("The character U+%04X is not allowed in YAML. Remove it.", c));
                return false;
            }
            line += c == '\n' ? 1 : 0;
            column = c == '\n' ? 1 : column + 1;
        }
        return true;
    }
}
