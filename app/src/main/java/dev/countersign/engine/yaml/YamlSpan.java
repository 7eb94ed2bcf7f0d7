package dev.countersign.engine.yaml;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a node stands in its text, with aliases left as they are.
 *
 * @param start an index into the text, at the node's anchor or tag if it has one
 * @param end just past its last value or bracket, so that the comments after it are not part of it
 * @param text a scalar's value, or the name of the anchor that an alias stands for
 * @param children a list's items, or a mapping's keys and values in turn
 */
public record YamlSpan(
        Shape shape,
        boolean flow,
        int start,
        int end,
        String text,
        @Nullable String anchor,
        List<YamlSpan> children) {
    public enum Shape {
        SCALAR,
        ALIAS,
        LIST,
        MAPPING
    }

    /** The value of a key that is written in this very mapping, and not merged into it. */
    public Optional<YamlSpan> value(String key) {
        return key(key).map(found -> children.get(children.indexOf(found) + 1));
    }

    Optional<YamlSpan> key(String key) {
        return IntStream.range(0, shape == Shape.MAPPING ? children.size() / 2 : 0)
                .mapToObj(pair -> children.get(2 * pair))
                .filter(each -> each.shape == Shape.SCALAR && each.text.equals(key))
                .findFirst();
    }

    Stream<YamlSpan> andBelow() {
        return Stream.concat(Stream.of(this), children.stream().flatMap(YamlSpan::andBelow));
    }

    YamlSpan last() {
        return children.get(children.size() - 1);
    }
}
