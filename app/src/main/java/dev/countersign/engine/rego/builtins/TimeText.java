package dev.countersign.engine.rego.builtins;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A place in a time that is being read. What is asked for and is not there makes the call {@link Undefined}. */
final class TimeText {
    private final String text;
    private int at;

    TimeText(String text) {
        this.text = text;
    }

    boolean isAtEnd() {
        return at == text.length();
    }

    boolean take(String wanted) {
        boolean found = text.startsWith(wanted, at);
        at += found ? wanted.length() : 0;
        return found;
    }

    /** Empty if it is not there. */
    String take(Pattern wanted) {
        Limits.checkTime();
        Matcher found = wanted.matcher(text).region(at, text.length());
        return found.lookingAt() ? next(found.end() - at) : "";
    }

    String next(int length) {
        Undefined.unless(at + length <= text.length());
        at += length;
        return text.substring(at - length, at);
    }

    /** A run of spaces in a layout stands for any run of spaces, or for the end. */
    void skip(String plain) {
        for (int i = 0; i < plain.length(); i++) {
            if (plain.charAt(i) != ' ') {
                Undefined.unless(take(plain.substring(i, i + 1)));
            } else if (i == 0 || plain.charAt(i - 1) != ' ') {
                Undefined.unless(isAtEnd() || take(" "));
                while (text.startsWith(" ", at)) {
                    at++;
                }
            }
        }
    }

    int number(Pattern digits, int least, int most) {
        String found = take(digits);
        Undefined.unless(!found.isEmpty());
        int number = Integer.parseInt(found.strip());
        Undefined.unless(number >= least && number <= most);
        return number;
    }

    /** The index of the name that comes next, in any case. */
    int name(List<String> names, boolean abbreviated) {
        for (int i = 0; i < names.size(); i++) {
            int length = abbreviated ? 3 : names.get(i).length();
            if (text.regionMatches(true, at, names.get(i), 0, length)) {
                Undefined.unless(next(length).chars().allMatch(c -> c < 0x80));
                return i;
            }
        }
        throw new Undefined();
    }
}
