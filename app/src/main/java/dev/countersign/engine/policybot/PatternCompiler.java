package dev.countersign.engine.policybot;

import dev.countersign.engine.patterns.BadPatternException;
import dev.countersign.engine.patterns.Glob;
import dev.countersign.engine.patterns.Regex;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Compiles the patterns of one file, within a budget for them all: a short pattern can have a long program. */
final class PatternCompiler {
    private static final int MOST_STEPS = 500_000;

    private final Map<String, Regex> known = new HashMap<>();
    private long steps;

    Patterns compile(List<YamlValue> patterns, List<YamlValue> globs) {
        List<String> written = new ArrayList<>();
        List<Regex> compiled = new ArrayList<>();
        patterns.forEach(pattern -> written.add(add(pattern, /* isGlob= */ false, compiled)));
        globs.forEach(glob -> written.add(add(glob, /* isGlob= */ true, compiled)));
        return new Patterns(List.copyOf(written), List.copyOf(compiled));
    }

    /** Returns the text. Null matches nothing, where empty text would match everything. */
    private String add(YamlValue value, boolean isGlob, List<Regex> compiled) {
        String text = Block.textOf(value);
        if (value.is(YamlNode.Kind.NULL) || steps > MOST_STEPS) {
            return text;
        }
        try {
            List<String> sources = isGlob ? Glob.toRegexes(text) : List.of(text);
            if (sources.isEmpty()) {
                value.warn(
                        "is a malformed glob, and matches nothing. Close each \"[\" and \"{\", or put \"\\\" before it.");
            }
            for (int i = 0; i < sources.size() && steps <= MOST_STEPS; i++) {
                compiled.add(regex(sources.get(i)));
            }
        } catch (BadPatternException e) {
            value.error(String.valueOf(e.getMessage()));
        }
        if (steps > MOST_STEPS) {
            value.error("takes the file's patterns past the limit of " + MOST_STEPS + " steps in all.");
        }
        return text;
    }

    /** A pattern that comes again shares its program, and is charged again, since it is run again. */
    private Regex regex(String source) throws BadPatternException {
        Regex regex = known.get(source);
        if (regex == null) {
            regex = Regex.compile(source);
            known.put(source, regex);
        }
        steps += regex.size();
        return regex;
    }
}
