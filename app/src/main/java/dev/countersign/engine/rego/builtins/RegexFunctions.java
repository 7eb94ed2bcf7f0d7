package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The regex.* functions that OPA's Wasm lacks. */
final class RegexFunctions {
    /** In a replacement: "$$", "$name" or "${name}". Any other "$" stands for itself. */
    private static final Pattern REFERENCE =
            Pattern.compile("\\$(?:\\$|([\\p{L}\\p{Nd}_]++)|\\{([\\p{L}\\p{Nd}_]++)})");

    private RegexFunctions() {}

    static RegoValue replace(List<RegoValue> arguments) {
        String text = Values.text(arguments.get(0));
        String replacement = Values.text(arguments.get(2));
        RegexSearch search = new RegexSearch(Values.text(arguments.get(1)), text);
        Output out = new Output();
        int at = 0;
        for (; search.next(); at = search.end()) {
            expand(replacement, search, out.add(text.substring(at, search.start())));
        }
        return Values.of(out.add(text.substring(at)).toString());
    }

    static RegoValue split(List<RegoValue> arguments) {
        String source = Values.text(arguments.get(0));
        String text = Values.text(arguments.get(1));
        RegexSearch search = new RegexSearch(source, text);
        Items pieces = new Items();
        int at = 0;
        int lastStart = 0;
        for (; search.next(); at = search.end()) {
            lastStart = search.start();
            if (search.end() > 0) {
                pieces.addText(text.substring(at, lastStart));
            }
        }
        if (lastStart < text.length() || (text.isEmpty() && !source.isEmpty())) {
            pieces.addText(text.substring(at));
        }
        return pieces.toArray();
    }

    static RegoValue find(List<RegoValue> arguments) {
        String text = Values.text(arguments.get(1));
        long most = Values.integer(arguments.get(2));
        RegexSearch search = new RegexSearch(Values.text(arguments.get(0)), text);
        Items matches = new Items();
        for (long found = 0; found != most && search.next(); found++) {
            matches.addText(text.substring(search.start(), search.end()));
        }
        return matches.toArray();
    }

    /** A template is plain text, with patterns between the two delimiters. */
    static RegoValue templateMatch(List<RegoValue> arguments) {
        String template = Values.text(arguments.get(0));
        String text = Values.text(arguments.get(1));
        char open = delimiter(arguments.get(2));
        char close = delimiter(arguments.get(3));
        Output source = new Output().add("^");
        int depth = 0;
        int start = 0;
        for (int i = 0; i < template.length(); i++) {
            char c = template.charAt(i);
            if (c == open) {
                start = depth++ == 0 ? i + 1 : start;
            } else if (c == close) {
                Undefined.unless(--depth >= 0);
                if (depth == 0) {
                    String part = template.substring(start, i);
                    RegexSearch.check("^" + part + "$");
                    source.add("(" + part + ")");
                }
            } else if (depth == 0) {
                source.add(escaped(String.valueOf(c), "\\.+*?()|[]{}^$"));
            }
        }
        Undefined.unless(depth == 0);
        return Values.of(new RegexSearch(source + "$", text).next());
    }

    static RegoValue quoteGlob(List<RegoValue> arguments) {
        return Values.of(escaped(Values.text(arguments.get(0)), "\\*?[]{}"));
    }

    private static String escaped(String text, String special) {
        StringBuilder out = new StringBuilder();
        text.chars().forEach(c -> out.append(special.indexOf(c) < 0 ? "" : "\\").append((char) c));
        return out.toString();
    }

    private static char delimiter(RegoValue argument) {
        String delimiter = Values.text(argument);
        Undefined.unless(delimiter.length() == 1 && delimiter.charAt(0) < 0x80);
        return delimiter.charAt(0);
    }

    private static void expand(String replacement, RegexSearch search, Output out) {
        int at = 0;
        for (Matcher reference = REFERENCE.matcher(replacement); reference.find(); at = reference.end()) {
            String name = reference.group(reference.group(1) == null ? 2 : 1);
            out.add(replacement.substring(at, reference.start())).add(name == null ? "$" : search.group(name));
        }
        out.add(replacement.substring(at));
    }
}
