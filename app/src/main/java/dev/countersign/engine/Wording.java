package dev.countersign.engine;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Pieces of the sentences that people read. */
public final class Wording {
    private static final int LONGEST_QUOTE = 80;
    private static final int LONGEST_LIST = 10;

    private Wording() {}

    /** Someone's input, shortened and on one line. */
    public static String quote(String input) {
        StringBuilder quoted = new StringBuilder("\"");
        input.codePoints()
                .limit(LONGEST_QUOTE)
                .map(c -> Character.isISOControl(c) ? ' ' : c)
                .forEach(quoted::appendCodePoint);
        return quoted + (input.codePointCount(0, input.length()) > LONGEST_QUOTE ? "...\"" : "\"");
    }

    /** The text, or its start and three dots. No character is cut in half. */
    public static String shorten(String text, int longest) {
        if (text.length() <= longest) {
            return text;
        }
        return text.substring(0, Character.isLowSurrogate(text.charAt(longest)) ? longest - 1 : longest) + "...";
    }

    /** A constant as files spell it. */
    public static String spelling(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** Such as "1 approval" or "2 approvals". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** Such as "a, b and c". A long list is cut short. */
    public static String all(Collection<String> items) {
        return join(items, " and ");
    }

    /** Such as "a, b or c". A long list is cut short. */
    public static String anyOf(Collection<String> items) {
        return join(items, " or ");
    }

    private static String join(Collection<String> items, String conjunction) {
        if (items.size() == 1) {
            return items.iterator().next();
        }
        List<String> shown = new ArrayList<>();
        for (Iterator<String> next = items.iterator(); next.hasNext() && shown.size() < LONGEST_LIST; ) {
            shown.add(next.next());
        }
        if (items.size() > LONGEST_LIST) {
            shown.add(count(items.size() - LONGEST_LIST, "other"));
        }
        int last = shown.size() - 1;
        return last < 1
                ? String.join("", shown)
                : String.join(", ", shown.subList(0, last)) + conjunction + shown.get(last);
    }

    /** Someone who has acted, perhaps with an access token from someone else. */
    public static String actor(String user, @Nullable String tokenIssuedBy) {
        return tokenIssuedBy == null ? user : user + " (with a token that " + tokenIssuedBy + " issued)";
    }
}
