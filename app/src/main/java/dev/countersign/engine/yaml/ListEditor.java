package dev.countersign.engine.yaml;

import java.util.Optional;
import org.yaml.snakeyaml.tokens.Token;

/**
 * Changes one item of the list under a top-level key, and leaves all other text as it is. YAML can be written in too
 * many ways for the result to be certain, so whoever calls this reads it back.
 */
public final class ListEditor {
    private static final int INDENT = 2;

    private final YamlSource source;
    private final String text;
    private final String key;

    public ListEditor(YamlSource source, String key) {
        this.source = source;
        this.text = source.text();
        this.key = key;
    }

    /** Empty if the item is not written under the key, but comes with an alias or a merged mapping. */
    public Optional<YamlSpan> item(int index) {
        return source.root()
                .flatMap(root -> root.value(key))
                .filter(list -> index < list.children().size())
                .map(list -> list.children().get(index));
    }

    public String append(ListItem item) {
        if (source.root().isEmpty()) {
            return insertLines(text, text.length(), key + ":" + source.lineBreak() + dashed(item, INDENT));
        }
        YamlSpan root = source.root().get();
        return root.value(key).map(list -> appendTo(root, list, item)).orElseGet(() -> addKey(root, item));
    }

    public String replace(YamlSpan old, ListItem item) {
        if (list().flow()) {
            return splice(text, old.start(), old.end(), item.flow());
        }
        int dash = dash(old);
        return splice(text, source.lineStart(dash), source.lineEnd(old.end()), dashed(item, source.column(dash)));
    }

    public String remove(YamlSpan old) {
        YamlSpan list = list();
        if (list.flow()) {
            return removeFromFlow(list, old);
        }
        int dash = dash(old);
        String without = splice(text, source.lineStart(dash), source.lineEnd(old.end()), "");
        if (list.children().size() > 1) {
            return without;
        }
        // A key with nothing under it would be null. The brackets go after the colon, and after any anchor or tag.
        int colon = source.before(Token.ID.Value, dash);
        int property = Math.max(source.before(Token.ID.Anchor, dash), source.before(Token.ID.Tag, dash));
        int at = Math.max(colon, property);
        while (!Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return splice(without, at, at, " []");
    }

    private String addKey(YamlSpan root, ListItem item) {
        if (root.flow()) {
            return appendToFlow(root, key + ": [" + item.flow() + "]");
        }
        int margin = source.column(root.children().get(0).start());
        return insertLines(
                text,
                pastComments(root.end(), margin),
                " ".repeat(margin) + key + ":" + source.lineBreak() + dashed(item, margin + INDENT));
    }

    private String appendTo(YamlSpan root, YamlSpan list, ListItem item) {
        if (!list.flow() && !list.children().isEmpty()) {
            int column = source.column(dash(list.last()));
            return insertLines(text, pastComments(list.end(), column), dashed(item, column));
        }
        boolean nothingToKeep = text.substring(list.start(), list.end()).matches("\\[ *]|~|null|");
        if (root.flow() || !nothingToKeep) {
            return list.flow()
                    ? appendToFlow(list, item.flow())
                    : splice(text, list.start(), list.end(), " [" + item.flow() + "]");
        }
        // An empty list becomes a block, as a person would write it.
        int margin = source.column(root.children().get(0).start());
        String longer = insertLines(text, source.lineEnd(list.end()), dashed(item, margin + INDENT));
        int colon = source.before(Token.ID.Value, list.start());
        boolean sameLine = source.lineStart(colon) == source.lineStart(list.start());
        return splice(longer, sameLine ? colon + 1 : list.start(), list.end(), "");
    }

    private String appendToFlow(YamlSpan collection, String item) {
        if (collection.children().isEmpty()) {
            return splice(text, collection.end() - 1, collection.end() - 1, item);
        }
        int end = collection.last().end();
        return splice(text, end, end, ", " + item);
    }

    /** One comma goes with the item. A comment between the two stays. */
    private String removeFromFlow(YamlSpan list, YamlSpan old) {
        int next = source.from(Token.ID.FlowEntry, old.end());
        if (next < list.end()) {
            int end = text.startsWith(", ", next) && !text.startsWith(", #", next) ? next + 2 : next + 1;
            return splice(splice(text, next, end, ""), old.start(), old.end(), "");
        }
        if (list.children().size() == 1) {
            return splice(text, old.start(), old.end(), "");
        }
        int previous = source.before(Token.ID.FlowEntry, old.start());
        return text.substring(previous + 1, old.start()).isBlank()
                ? splice(text, previous, old.end(), "")
                : splice(splice(text, old.start(), old.end(), ""), previous, previous + 1, "");
    }

    /** Past a node's last line, and the comments below it that are indented further, and so belong to it. */
    private int pastComments(int nodeEnd, int column) {
        int at = source.lineEnd(nodeEnd);
        while (at < text.length()) {
            String line = text.substring(at, source.nextLine(at));
            if (!line.stripLeading().startsWith("#") || line.indexOf('#') <= column) {
                break;
            }
            at += line.length();
        }
        return at;
    }

    private String insertLines(String into, int at, String lines) {
        return splice(into, at, at, source.column(at) == 0 ? lines : source.lineBreak() + lines);
    }

    private YamlSpan list() {
        return source.root().flatMap(root -> root.value(key)).orElseThrow();
    }

    private int dash(YamlSpan item) {
        return source.before(Token.ID.BlockEntry, item.start());
    }

    private String dashed(ListItem item, int column) {
        return item.dashed(column, source.lineBreak());
    }

    private static String splice(String text, int from, int to, String replacement) {
        return text.substring(0, from) + replacement + text.substring(to);
    }
}
