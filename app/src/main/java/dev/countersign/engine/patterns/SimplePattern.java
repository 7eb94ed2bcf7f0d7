package dev.countersign.engine.patterns;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pattern of only plain text, {@code .}, {@code .*} and anchors at its ends. Most patterns for paths are such, and
 * comparing characters is many times quicker than RE2/J.
 */
final class SimplePattern {
    /** Stands for a dot. It cannot stand for itself, since no pattern or text that has it is taken. */
    private static final char ANY = '\n';

    private static final String SPECIAL = "\\.+*?()|[]{}^$";

    /** What lies between each {@code .*} and the next. An end without an anchor has an empty piece. */
    private final char[][] pieces;

    private SimplePattern(List<String> pieces) {
        this.pieces = pieces.stream().map(String::toCharArray).toArray(char[][]::new);
    }

    /** Null for a pattern that is not so simple. */
    static @Nullable SimplePattern of(String source) {
        if (!suits(source)) {
            return null;
        }
        boolean startsAnchored = source.startsWith("^");
        boolean endsAnchored = false;
        List<String> pieces = new ArrayList<>(startsAnchored ? List.of() : List.of(""));
        StringBuilder piece = new StringBuilder();
        int at = startsAnchored ? 1 : 0;
        while (at < source.length()) {
            char c = source.charAt(at++);
            if (c == '.' && source.startsWith("*", at)) {
                pieces.add(piece.toString());
                piece.setLength(0);
                at++;
            } else if (c == '\\' && at < source.length() && !Character.isLetterOrDigit(source.charAt(at))) {
                piece.append(source.charAt(at++));
            } else if (c == '$' && at == source.length()) {
                endsAnchored = true;
            } else if (c == '.' || SPECIAL.indexOf(c) < 0) {
                piece.append(c == '.' ? ANY : c);
            } else {
                return null;
            }
        }
        pieces.add(piece.toString());
        if (!endsAnchored) {
            pieces.add("");
        }
        return new SimplePattern(pieces);
    }

    /** Whether a dot matches each {@code char} of the text, which {@link #isFoundIn} relies on. */
    static boolean suits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == '\n' || Character.isSurrogate(text.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    boolean isFoundIn(String text) {
        char[] first = pieces[0];
        if (pieces.length == 1) {
            return text.length() == first.length && isAt(first, text, 0);
        }
        char[] last = pieces[pieces.length - 1];
        int end = text.length() - last.length;
        if (end < first.length || !isAt(first, text, 0) || !isAt(last, text, end)) {
            return false;
        }
        // The earliest place for each piece leaves most room for the rest.
        int at = first.length;
        for (int i = 1; i < pieces.length - 1; i++) {
            while (at + pieces[i].length <= end && !isAt(pieces[i], text, at)) {
                at++;
            }
            at += pieces[i].length;
        }
        return at <= end;
    }

    private static boolean isAt(char[] piece, String text, int at) {
        for (int i = 0; i < piece.length; i++) {
            if (piece[i] != ANY && piece[i] != text.charAt(at + i)) {
                return false;
            }
        }
        return true;
    }
}
