package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoText;
import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A call as Rego writes it, with literals for its arguments. */
record Call(String source) {
    private static final Pattern STRING_OR_SPACE = Pattern.compile("(\"(?:[^\"\\\\]++|\\\\.)*+\")| ");

    String name() {
        return source.substring(0, source.indexOf('('));
    }

    String argumentArray() {
        return "[" + source.substring(source.indexOf('(') + 1, source.length() - 1) + "]";
    }

    List<RegoValue> arguments() {
        try {
            return Values.items(
                    RegoText.parse(STRING_OR_SPACE.matcher(argumentArray()).replaceAll("$1")));
        } catch (RegoFailure e) {
            throw new IllegalArgumentException(source, e);
        }
    }

    Optional<RegoValue> ours() {
        return Builtins.ALL.get(name()).call(arguments());
    }
}
