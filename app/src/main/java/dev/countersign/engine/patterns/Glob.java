package dev.countersign.engine.patterns;

import java.util.List;
import java.util.Optional;

/** Puts a glob in the syntax of Go's doublestar library into RE2. */
public final class Glob {
    private static final String ANY_TEXT = "[\\s\\S]*";
    private static final String ANY_FOLDERS = "(?:[^/]*/)*";

    private final String glob;
    private final StringBuilder regex = new StringBuilder("^");
    private int at;

    private Glob(String glob) {
        this.glob = glob;
    }

    /** One pattern for each choice among its braces, which must match a whole path. None if the glob is malformed. */
    public static List<String> toRegexes(String glob) throws BadPatternException {
        return Braces.expand(glob).stream()
                .flatMap(choice -> new Glob(choice).translate().stream())
                .toList();
    }

    private Optional<String> translate() {
        while (at < glob.length()) {
            if (!step()) {
                return Optional.empty();
            }
        }
        return Optional.of(regex + "$");
    }

    /** False at a fault. */
    private boolean step() {
        boolean startsSegment = at == 0 || glob.charAt(at - 1) == '/';
        if (takeEnd("/**")) {
            regex.append("(?:/" + ANY_TEXT + ")?");
        } else if (takeEnd("/**/")) {
            regex.append("(?:/" + ANY_FOLDERS + ")?");
        } else if (startsSegment && takeEnd("**")) {
            regex.append(ANY_TEXT);
        } else if (startsSegment && take("**/")) {
            regex.append(ANY_FOLDERS);
        } else if (take("*")) {
            regex.append("[^/]*");
        } else if (take("?")) {
            regex.append("[^/]");
        } else if (take("[")) {
            return characterClass();
        } else {
            int c = character();
            regex.append(c < 0 ? "" : escaped(c));
            return c >= 0;
        }
        return true;
    }

    private boolean characterClass() {
        regex.append(take("!") || take("^") ? "[^" : "[");
        if (take("]")) {
            return false;
        }
        while (!take("]")) {
            int low = character();
            int high = !glob.startsWith("-]", at) && take("-") ? character() : low;
            if (low < 0 || high < 0) {
                return false;
            }
            // A range that runs backwards still matches its first character.
            regex.append(escaped(low)).append(high > low ? "-" + escaped(high) : "");
        }
        regex.append(']');
        return true;
    }

    /** The next one, escaped or not. Negative when there is none. */
    private int character() {
        take("\\");
        if (at == glob.length()) {
            return -1;
        }
        int c = glob.codePointAt(at);
        at += Character.charCount(c);
        return c;
    }

    private boolean take(String text) {
        boolean found = glob.startsWith(text, at);
        at += found ? text.length() : 0;
        return found;
    }

    private boolean takeEnd(String text) {
        return at + text.length() == glob.length() && take(text);
    }

    private static String escaped(int c) {
        return ("\\.+*?()|[]{}^$-:".indexOf(c) >= 0 ? "\\" : "") + Character.toString(c);
    }
}
