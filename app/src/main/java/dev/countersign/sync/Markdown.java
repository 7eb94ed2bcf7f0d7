package dev.countersign.sync;

import dev.countersign.platform.PlainText;
import java.util.regex.Pattern;

/** Puts other people's text into a comment so that it stays text: no markup, link, mention, reference or quick action. */
final class Markdown {
    private static final int MAX_CODE = 200;
    private static final int MAX_TEXT = 1000;
    private static final Pattern MARKUP = Pattern.compile("[\\\\`*_\\[\\]<>|~&${}]");
    /** Hosts find mentions, references, emoji and addresses after rendering, where escaping does not reach. */
    private static final Pattern LINKING = Pattern.compile("[@#!]|[:%~&$](?=\\S)|(?i:\\bGH)(?=-)|(?i:www)(?=\\.)");

    private static final String WORD_JOINER = "\u2060";

    private Markdown() {}

    /** For a name or a path. Hosts leave code alone. */
    static String code(String value) {
        String line = PlainText.oneLine(value, MAX_CODE).replace('`', '\'');
        return "`" + (line.isEmpty() ? " " : line) + "`";
    }

    /** For a sentence, anywhere but at the start of a line. */
    static String text(String value) {
        String escaped = MARKUP.matcher(PlainText.oneLine(value, MAX_TEXT)).replaceAll("\\\\$0");
        return LINKING.matcher(escaped).replaceAll("$0" + WORD_JOINER);
    }

    /** For a title, which has no markup, and can still mention someone or close an issue. */
    static String unlinked(String value) {
        return LINKING.matcher(PlainText.oneLine(value, MAX_CODE)).replaceAll("$0" + WORD_JOINER);
    }
}
