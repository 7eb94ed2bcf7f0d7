package dev.countersign.engine.yaml;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.events.CollectionEndEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.scanner.ScannerImpl;
import org.yaml.snakeyaml.tokens.Token;

/** A text that {@link YamlReader} has read without error, with the places of its nodes and its punctuation. */
public final class YamlSource {
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n|\r|\n");

    private final String text;

    /** The parser counts code points, and strings are indexed by char. */
    private final int[] indexes;

    private final Map<Token.ID, NavigableSet<Integer>> tokens = new EnumMap<>(Token.ID.class);
    private final Optional<YamlSpan> root;

    public YamlSource(String text) {
        this.text = text;
        this.indexes = IntStream.rangeClosed(0, text.length())
                .filter(at -> at == text.length() || !Character.isLowSurrogate(text.charAt(at)))
                .toArray();
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        ScannerImpl scanner = new ScannerImpl(new StreamReader(text), options);
        while (!scanner.checkToken(Token.ID.StreamEnd)) {
            Token token = scanner.getToken();
            tokens.computeIfAbsent(token.getTokenId(), id -> new TreeSet<>()).add(index(token.getStartMark()));
        }
        this.root = firstCollection(new ParserImpl(new StreamReader(text), options));
    }

    public String text() {
        return text;
    }

    /** Empty unless the text holds a mapping or a list. */
    public Optional<YamlSpan> root() {
        return root;
    }

    /** An alias after the node, to an anchor within it. */
    public Optional<YamlSpan> aliasInto(YamlSpan node) {
        Set<String> anchors =
                node.andBelow().map(YamlSpan::anchor).filter(Objects::nonNull).collect(toSet());
        return root.stream()
                .flatMap(YamlSpan::andBelow)
                .filter(each -> each.shape() == YamlSpan.Shape.ALIAS
                        && each.start() >= node.end()
                        && anchors.contains(each.text()))
                .findFirst();
    }

    /** From 1. */
    public long lineOf(YamlSpan node) {
        return LINE_BREAK.matcher(text).region(0, node.start()).results().count() + 1;
    }

    /** A block mapping's lines as they were written, but for one key, and moved to the left margin. */
    public Optional<String> linesOf(YamlSpan mapping, String withoutKey) {
        if (mapping.shape() != YamlSpan.Shape.MAPPING || mapping.flow()) {
            return Optional.empty();
        }
        int first = mapping.children().get(0).start();
        int from = lineStart(first);
        int margin = first - from;
        StringBuilder lines = new StringBuilder(" ".repeat(margin)).append(text, first, lineEnd(mapping.end()));
        mapping.key(withoutKey)
                .ifPresent(key -> lines.delete(
                        lineStart(key.start()) - from,
                        lineEnd(mapping.value(withoutKey).orElseThrow().end()) - from));
        return Optional.of(lines.toString()
                .lines()
                .map(line -> line.substring(
                        Math.min(margin, line.length() - line.stripLeading().length())))
                .collect(joining("\n", "", "\n")));
    }

    /** The text's own way to end a line. */
    String lineBreak() {
        return LINE_BREAK
                .matcher(text)
                .results()
                .findFirst()
                .map(found -> found.group())
                .orElse("\n");
    }

    int lineStart(int at) {
        int start = Math.max(text.lastIndexOf('\n', at - 1), text.lastIndexOf('\r', at - 1)) + 1;
        return start == 0 && at > 0 && text.startsWith("\uFEFF") ? 1 : start;
    }

    /** Past the line that a node ends on. A block scalar takes in its line break, so it ends there already. */
    int lineEnd(int nodeEnd) {
        return nodeEnd > 0 && lineStart(nodeEnd) == nodeEnd ? nodeEnd : nextLine(nodeEnd);
    }

    int nextLine(int at) {
        Matcher lineBreak = LINE_BREAK.matcher(text);
        return lineBreak.find(at) ? lineBreak.end() : text.length();
    }

    int column(int at) {
        return at - lineStart(at);
    }

    /** The index of the last such token before this one, or -1. */
    int before(Token.ID kind, int at) {
        return requireNonNullElse(tokens.getOrDefault(kind, new TreeSet<>()).lower(at), -1);
    }

    /** The index of the first such token from this one on, or the text's length. */
    int from(Token.ID kind, int at) {
        return requireNonNullElse(tokens.getOrDefault(kind, new TreeSet<>()).ceiling(at), text.length());
    }

    private Optional<YamlSpan> firstCollection(Parser parser) {
        while (!parser.checkEvent(Event.ID.StreamEnd)) {
            if (parser.peekEvent() instanceof CollectionStartEvent) {
                return Optional.of(span(parser));
            }
            parser.getEvent();
        }
        return Optional.empty();
    }

    private YamlSpan span(Parser parser) {
        NodeEvent event = (NodeEvent) parser.getEvent();
        int start = index(event.getStartMark());
        if (!(event instanceof CollectionStartEvent collection)) {
            int end = index(event.getEndMark());
            return event instanceof ScalarEvent scalar
                    ? new YamlSpan(
                            YamlSpan.Shape.SCALAR, false, start, end, scalar.getValue(), event.getAnchor(), List.of())
                    : new YamlSpan(YamlSpan.Shape.ALIAS, false, start, end, event.getAnchor(), null, List.of());
        }
        List<YamlSpan> children = new ArrayList<>();
        while (!(parser.peekEvent() instanceof CollectionEndEvent)) {
            children.add(span(parser));
        }
        // A block has no closing mark of its own. The parser's is where the next thing starts, past any comments.
        int closed = index(parser.getEvent().getEndMark());
        return new YamlSpan(
                event instanceof MappingStartEvent ? YamlSpan.Shape.MAPPING : YamlSpan.Shape.LIST,
                collection.isFlow(),
                start,
                collection.isFlow() ? closed : children.get(children.size() - 1).end(),
                "",
                event.getAnchor(),
                List.copyOf(children));
    }

    private int index(Mark mark) {
        return indexes[mark.getIndex()];
    }
}
