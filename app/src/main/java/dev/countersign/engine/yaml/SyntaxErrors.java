package dev.countersign.engine.yaml;

import dev.countersign.engine.Wording;
import org.yaml.snakeyaml.error.MarkedYAMLException;

/** Puts the YAML parser's complaints in an author's words. */
final class SyntaxErrors {
    private SyntaxErrors() {}

    static String explain(MarkedYAMLException e) {
        String problem = String.valueOf(e.getProblem());
        String context = String.valueOf(e.getContext());
        String opened = e.getContextMark() == null
                ? ""
                : " on line " + (e.getContextMark().getLine() + 1);
        String advice;
        if (problem.contains("TAB")) {
            advice = "it has a tab. Indent with spaces.";
        } else if (problem.startsWith("mapping values are not allowed")) {
            advice = "a key cannot start here. Check the indentation, or put text that holds \": \" in quotes.";
        } else if (problem.contains("cannot start any token") || context.contains("scanning an alias")) {
            advice = "a value cannot start with this character. Put the value in quotes.";
        } else if (context.contains("quoted scalar") && problem.startsWith("found unexpected")) {
            advice = "the quote that opens" + opened + " is never closed.";
        } else if (context.contains("flow")) {
            advice = "a comma, a value or a closing bracket is missing here.";
        } else if (problem.contains("<block end>") || problem.contains("<document start>")) {
            advice = "this does not line up with what is above it. Check the indentation.";
        } else if (problem.contains("expected ':'")) {
            advice = "the key" + opened + " needs a colon and a space after it.";
        } else {
            advice = "the parser says " + Wording.quote(problem) + ".";
        }
        return "This is not valid YAML: " + advice;
    }
}
