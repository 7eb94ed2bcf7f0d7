package dev.countersign.engine.yaml;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.MappingStartEvent;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.Parser;

/**
 * Builds the tree from the parser's events. An alias shares its anchor's nodes, but is charged their full size, so
 * whoever walks the tree stays within the limits.
 */
final class Composer {
    /** Aliases of one long text take few nodes, so the text they stand for needs a bound of its own. */
    private static final int TEXT_GROWTH = 8;
    /** Trees are walked by recursion, whatever the setting says. */
    private static final int DEEPEST = 500;

    private static final String STANDARD_TAG = "tag:yaml.org,2002:";
    private static final Set<String> KNOWN_TAGS = Set.of("str", "int", "float", "bool", "null", "seq", "map", "merge");

    private final Parser parser;
    private final YamlFlavor flavor;
    private final PolicyLimits limits;
    private final Diagnostics diagnostics;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private final Set<String> openAnchors = new HashSet<>();
    private long nodes;
    private long characters;
    private int deepestReached;

    private record Anchored(YamlNode node, long nodes, long characters, int height) {}

    /** A fault after which reading cannot go on. */
    static final class Refusal extends RuntimeException {
        final int line;
        final int column;

        Refusal(Event at, String message) {
            super(message);
            this.line = lineOf(at);
            this.column = columnOf(at);
        }
    }

    Composer(Parser parser, YamlFlavor flavor, PolicyLimits limits, Diagnostics diagnostics) {
        this.flavor = flavor;
        this.parser = parser;
        this.limits = limits;
        this.diagnostics = diagnostics;
    }

    YamlNode document() {
        parser.getEvent();
        YamlNode root = null;
        while (!parser.checkEvent(Event.ID.StreamEnd)) {
            Event start = parser.getEvent();
            YamlNode node = node(0);
            Event end = parser.getEvent();
            if (flavor == YamlFlavor.GO) {
                warnOfMore(end);
                return node;
            }
            if (node instanceof YamlNode.Scalar scalar && scalar.kind() == YamlNode.Kind.NULL) {
                continue;
            }
            if (root != null) {
                throw new Refusal(start, "A second YAML document starts here. Remove the \"---\" and join the two.");
            }
            root = node;
        }
        return root == null ? new YamlNode.Scalar("", YamlNode.Kind.NULL, 1, 1) : root;
    }

    private void warnOfMore(Event end) {
        boolean more;
        try {
            more = !parser.checkEvent(Event.ID.StreamEnd);
        } catch (MarkedYAMLException e) {
            // What follows the document need not even be YAML.
            more = true;
        }
        if (more) {
            diagnostics.warn(
                    lineOf(end),
                    columnOf(end),
                    "The first YAML document ends here, and the rest of the file is ignored.");
        }
    }

    private YamlNode node(int depth) {
        NodeEvent event = (NodeEvent) parser.getEvent();
        String anchor = event.getAnchor();
        if (event instanceof AliasEvent) {
            return alias(event, depth);
        }
        if (anchor == null) {
            return content(event, depth);
        }
        long nodesBefore = nodes;
        long charactersBefore = characters;
        int deepestBefore = deepestReached;
        deepestReached = depth;
        openAnchors.add(anchor);
        YamlNode node = content(event, depth);
        // An anchor of the same name inside this one is the later of the two, and stays.
        if (openAnchors.remove(anchor)) {
            anchors.put(
                    anchor,
                    new Anchored(node, nodes - nodesBefore, characters - charactersBefore, deepestReached - depth));
        }
        deepestReached = Math.max(deepestReached, deepestBefore);
        return node;
    }

    private YamlNode alias(NodeEvent event, int depth) {
        String name = Wording.quote("*" + event.getAnchor());
        if (openAnchors.contains(event.getAnchor())) {
            throw new Refusal(event, "The alias " + name + " is inside its own anchor, so it would never end.");
        }
        Anchored target = anchors.get(event.getAnchor());
        if (target == null) {
            throw new Refusal(
                    event, "The alias " + name + " has no anchor above it. If it is a pattern, put it in quotes.");
        }
        charge(event, target.nodes(), target.characters(), depth + target.height());
        return target.node();
    }

    private YamlNode content(NodeEvent event, int depth) {
        if (event instanceof ScalarEvent scalar) {
            charge(event, 1, scalar.getValue().length(), depth);
            return scalar(scalar);
        }
        charge(event, 1, 0, depth + 1);
        checkTag(event, ((CollectionStartEvent) event).getTag());
        List<YamlNode> children = new ArrayList<>();
        while (!parser.checkEvent(Event.ID.SequenceEnd) && !parser.checkEvent(Event.ID.MappingEnd)) {
            children.add(node(depth + 1));
        }
        parser.getEvent();
        return event instanceof MappingStartEvent
                ? new YamlNode.Mapping(flavor.entries(children, diagnostics), lineOf(event), columnOf(event))
                : new YamlNode.Sequence(List.copyOf(children), lineOf(event), columnOf(event));
    }

    private YamlNode.Scalar scalar(ScalarEvent event) {
        String text = event.getValue();
        String tag = event.getTag();
        checkTag(event, tag);
        // Escapes can spell what no database or UTF-8 file can hold.
        if (text.codePoints().anyMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE)) {
            diagnostics.error(
                    lineOf(event),
                    columnOf(event),
                    "This text has an escape that stands for no usable character. Remove it.");
        }
        boolean isText = tag == null ? !event.isPlain() : tag.equals(STANDARD_TAG + "str") || isIgnored(tag);
        return new YamlNode.Scalar(
                text, isText ? YamlNode.Kind.TEXT : flavor.kindOf(text), lineOf(event), columnOf(event));
    }

    private boolean isIgnored(String tag) {
        return flavor == YamlFlavor.GO && !tag.startsWith(STANDARD_TAG);
    }

    private void checkTag(Event event, @Nullable String tag) {
        if (tag != null && isIgnored(tag)) {
            diagnostics.warn(
                    lineOf(event),
                    columnOf(event),
                    Wording.quote(tag)
                            + " is read as a YAML tag, and dropped. If it is part of the value, put the value in quotes.");
        } else if (tag != null
                && !(tag.startsWith(STANDARD_TAG) && KNOWN_TAGS.contains(tag.substring(STANDARD_TAG.length())))) {
            diagnostics.error(
                    lineOf(event),
                    columnOf(event),
                    "The tag " + Wording.quote(tag) + " is not supported. Remove it, or put the value in quotes.");
        }
    }

    private void charge(Event event, long moreNodes, long moreCharacters, int depth) {
        nodes += moreNodes;
        characters += moreCharacters;
        deepestReached = Math.max(deepestReached, depth);
        int maxDepth = Math.min(limits.maxDepth(), DEEPEST);
        long maxCharacters = (long) limits.maxBytes() * TEXT_GROWTH;
        if (depth > maxDepth) {
            throw new Refusal(event, "The file is nested deeper than the limit of " + maxDepth + " levels.");
        }
        if (nodes > limits.maxNodes()) {
            throw new Refusal(
                    event,
                    "With its aliases expanded, the file has more than the limit of " + limits.maxNodes()
                            + " keys and values.");
        }
        if (characters > maxCharacters) {
            throw new Refusal(
                    event,
                    "With its aliases expanded, the file has more than the limit of " + maxCharacters + " characters.");
        }
    }

    private static int lineOf(Event event) {
        return event.getStartMark().getLine() + 1;
    }

    private static int columnOf(Event event) {
        return event.getStartMark().getColumn() + 1;
    }
}
