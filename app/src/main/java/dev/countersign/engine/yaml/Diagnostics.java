package dev.countersign.engine.yaml;

import dev.countersign.engine.Diagnostic;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Collects what is wrong with one file. A fault that aliases reach many times is told once. */
public final class Diagnostics {
    private static final int MOST_SHOWN = 500;

    private final Set<Diagnostic> errors = new LinkedHashSet<>();
    private final Set<Diagnostic> warnings = new LinkedHashSet<>();

    public void error(int line, int column, String message) {
        add(errors, new Diagnostic(message, line, column));
    }

    public void error(YamlNode at, String message) {
        error(at.line(), at.column(), message);
    }

    public void warn(YamlNode at, String message) {
        warn(at.line(), at.column(), message);
    }

    public void warn(int line, int column, String message) {
        add(warnings, new Diagnostic(message, line, column));
    }

    public boolean hasErrors() {
        return !errors.isEmpty();
    }

    /** In the order of the file. */
    public List<Diagnostic> errors() {
        return shown(errors, "error");
    }

    /** In the order of the file. */
    public List<Diagnostic> warnings() {
        return shown(warnings, "warning");
    }

    /** One more than is shown is kept, to tell that there are more. A file of nothing but faults costs no memory. */
    private static void add(Set<Diagnostic> all, Diagnostic diagnostic) {
        if (all.size() <= MOST_SHOWN) {
            all.add(diagnostic);
        }
    }

    private static List<Diagnostic> shown(Set<Diagnostic> all, String noun) {
        List<Diagnostic> sorted = all.stream()
                .sorted(Comparator.comparingInt(Diagnostic::line).thenComparingInt(Diagnostic::column))
                .toList();
        if (sorted.size() <= MOST_SHOWN) {
            return sorted;
        }
        Diagnostic next = sorted.get(MOST_SHOWN);
        String rest = "Only " + MOST_SHOWN + " " + noun + "s are shown. There are more.";
        return Stream.concat(
                        sorted.stream().limit(MOST_SHOWN), Stream.of(new Diagnostic(rest, next.line(), next.column())))
                .toList();
    }
}
