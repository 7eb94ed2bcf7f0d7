package dev.countersign.engine.rego;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a policy's text shows of the facts that it may read. It errs towards yes, but a key that is computed goes unseen. */
public final class RegoSource {
    private static final Pattern COMMENT_LINE = Pattern.compile("^[ \\t]*#.*$", Pattern.MULTILINE);
    private static final Pattern BEYOND_SPACELIFTS = Pattern.compile("\\binput\\b(?!\\.(?:reviews|run|stack)\\b)");

    private static final Pattern NOT_CODE = Pattern.compile("\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|`[^`]*+`|#.*+");

    private final String text;
    private final Set<String> words;
    private final boolean readsSnapshot;

    public RegoSource(String text) {
        this.text = text;
        String code = COMMENT_LINE.matcher(text).replaceAll("");
        this.words = Set.copyOf(List.of(code.split("\\W+", -1)));
        this.readsSnapshot = BEYOND_SPACELIFTS.matcher(code).find();
    }

    public String text() {
        return text;
    }

    public boolean mentions(String word) {
        return words.contains(word);
    }

    public boolean readsSnapshot() {
        return readsSnapshot;
    }

    /** Whether it may read any of these keys of the snapshot. */
    public boolean readsOfSnapshot(String... keys) {
        return readsSnapshot && Stream.of(keys).anyMatch(words::contains);
    }

    /** Whether its code surely has this reference, such as {@code source.complete}. This errs towards no. */
    boolean refersTo(String reference) {
        return text.contains(reference)
                && Pattern.compile("\\b" + Pattern.quote(reference) + "\\b")
                        .matcher(NOT_CODE.matcher(text).replaceAll(" "))
                        .find();
    }

    public boolean names(String someone) {
        return text.contains("\"" + someone + "\"");
    }
}
