package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoText;
import dev.countersign.engine.rego.RegoValue;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The document that a case or a file gives a Rego policy as its input. */
final class InputDocument {
    private static final Pattern JSON_NUMBER = Pattern.compile("-?(?:0|[1-9][0-9]*)(?:\\.[0-9]+)?(?:[eE][-+]?[0-9]+)?");

    private InputDocument() {}

    /** Numbers keep their digits, since times in nanoseconds are beyond what a double holds. */
    static byte[] json(YamlNode node, Diagnostics diagnostics) {
        return RegoText.write(value(node, diagnostics)).getBytes(UTF_8);
    }

    static Decision evaluate(LoadedPolicy policy, byte[] input) {
        if (policy instanceof LoadedRego rego) {
            return rego.evaluate(input);
        }
        throw new UnusableInputException("Only a Rego policy takes an input. Give this one a snapshot.");
    }

    private static RegoValue value(YamlNode node, Diagnostics diagnostics) {
        if (node instanceof YamlNode.Sequence list) {
            return new RegoValue.Array(
                    list.items().stream().map(item -> value(item, diagnostics)).toList());
        }
        if (node instanceof YamlNode.Mapping mapping) {
            Map<RegoValue, RegoValue> entries = new LinkedHashMap<>();
            mapping.entries()
                    .forEach(entry ->
                            entries.put(new RegoValue.Text(entry.key().text()), value(entry.value(), diagnostics)));
            return new RegoValue.Obj(entries);
        }
        YamlNode.Scalar scalar = (YamlNode.Scalar) node;
        YamlValue read = YamlValue.of(scalar, "A number in the input", diagnostics);
        if (scalar.kind() == YamlNode.Kind.NUMBER
                && !JSON_NUMBER.matcher(scalar.text()).matches()) {
            read.error("must be written as in JSON, but is " + Wording.quote(scalar.text())
                    + ". If it is text, put it in quotes.");
        }
        return switch (scalar.kind()) {
            case TEXT -> new RegoValue.Text(scalar.text());
            case NUMBER -> new RegoValue.Num(scalar.text());
            case BOOLEAN -> new RegoValue.Bool(read.isOn());
            case NULL -> new RegoValue.Null();
        };
    }
}
