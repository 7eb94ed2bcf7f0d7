package dev.countersign.engine.yaml;

import dev.countersign.engine.Wording;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One value, read as the type that a dialect expects. A value that is absent or of the wrong type reads as empty, the
 * latter with an error, so that reading goes on and every fault is found. Nothing read from a file with errors may be
 * used.
 */
public final class YamlValue {
    /** A leading zero is refused: some readers take it for octal. */
    private static final Pattern INTEGER = Pattern.compile("[-+]?(?:0|[1-9][0-9]{0,17})");

    private final @Nullable YamlNode node;
    private final YamlNode place;
    private final String label;
    private final Diagnostics diagnostics;

    YamlValue(@Nullable YamlNode node, YamlNode place, String label, Diagnostics diagnostics) {
        this.node = node;
        this.place = place;
        this.label = label;
        this.diagnostics = diagnostics;
    }

    /** The label is what messages call the value, such as "The file". */
    public static YamlValue of(YamlNode node, String label, Diagnostics diagnostics) {
        return new YamlValue(node, node, label, diagnostics);
    }

    /** The same value, for a reader whose faults are to be kept apart from the file's. */
    public YamlValue reportingTo(Diagnostics other) {
        return new YamlValue(node, place, label, other);
    }

    public boolean isPresent() {
        return node != null;
    }

    public boolean isMapping() {
        return node instanceof YamlNode.Mapping;
    }

    public boolean isEmptyList() {
        return node instanceof YamlNode.Sequence sequence && sequence.items().isEmpty();
    }

    public boolean is(YamlNode.Kind kind) {
        return node instanceof YamlNode.Scalar scalar && scalar.kind() == kind;
    }

    public boolean isText(String text) {
        return node instanceof YamlNode.Scalar scalar && scalar.text().equals(text);
    }

    public Optional<YamlNode> node() {
        return Optional.ofNullable(node);
    }

    /** This value, or an absent one if nothing follows its key. */
    public YamlValue unlessNull() {
        return is(YamlNode.Kind.NULL) ? new YamlValue(null, place, label, diagnostics) : this;
    }

    public Optional<String> text() {
        if (is(YamlNode.Kind.NUMBER) || is(YamlNode.Kind.BOOLEAN)) {
            error("must be text, but is " + found() + ". Put it in quotes.");
            return Optional.empty();
        }
        return scalar(YamlNode.Kind.TEXT, "text");
    }

    /** Text that is not blank. */
    public Optional<String> name() {
        Optional<String> text = text();
        if (text.filter(String::isBlank).isPresent()) {
            error("must not be empty.");
        }
        return text;
    }

    /** Any single value as it was written, for places where digits need no quotes. */
    public Optional<String> literal() {
        return node instanceof YamlNode.Scalar scalar && !is(YamlNode.Kind.NULL) ? Optional.of(scalar.text()) : text();
    }

    public Optional<Boolean> flag() {
        return scalar(YamlNode.Kind.BOOLEAN, "true or false").map(PlainScalars::isTrue);
    }

    public boolean isOn() {
        return flag().orElse(false);
    }

    public Optional<Long> integer(long min, long max) {
        String expected =
                "a whole number " + (max == Long.MAX_VALUE ? "of " + min + " or more" : "from " + min + " to " + max);
        return number(
                expected,
                digits -> Optional.of(digits)
                        .filter(INTEGER.asMatchPredicate())
                        .map(Long::valueOf)
                        .filter(number -> number >= min && number <= max));
    }

    /** A number as {@link YamlFlavor#GO} reads it: in any base, and without its fraction. */
    public Optional<Long> truncatedInteger() {
        return number("a whole number", GoScalars::integer);
    }

    /** A number from 0 to 1. */
    public Optional<Double> fraction() {
        return number(
                "a number from 0 to 1",
                digits -> Optional.of(Double.valueOf(digits)).filter(number -> number >= 0 && number <= 1));
    }

    /** A constant, spelt in lower case. */
    public <E extends Enum<E>> Optional<E> choice(Class<E> type) {
        List<String> spellings =
                Stream.of(type.getEnumConstants()).map(Wording::spelling).toList();
        Optional<String> typed = node instanceof YamlNode.Scalar scalar ? Optional.of(scalar.text()) : Optional.empty();
        Optional<E> chosen =
                typed.filter(spellings::contains).map(text -> type.getEnumConstants()[spellings.indexOf(text)]);
        if (chosen.isEmpty()) {
            Optional<String> guess = typed.flatMap(text -> Suggestions.closest(text, spellings));
            mustBe(
                    Wording.anyOf(spellings),
                    guess.map(meant -> " Did you mean \"" + meant + "\"?").orElse(""));
        }
        return chosen;
    }

    public List<YamlValue> items() {
        if (node instanceof YamlNode.Sequence sequence) {
            return sequence.items().stream()
                    .map(item -> of(item, "An entry of " + label, diagnostics))
                    .toList();
        }
        String advice = isMapping() ? " Start each entry with \"- \"." : " Put it in square brackets.";
        mustBe("a list", is(YamlNode.Kind.NULL) ? " Write [] for an empty one." : advice);
        return List.of();
    }

    /** The entries that could be read. */
    public <T> List<T> list(Function<YamlValue, Optional<T>> reader) {
        return items().stream().map(reader).flatMap(Optional::stream).toList();
    }

    /** The subject is what messages call the mapping, such as "this rule". */
    public YamlFields fields(String subject) {
        if (node instanceof YamlNode.Mapping mapping) {
            return new YamlFields(mapping, place, subject, diagnostics);
        }
        mustBe("a mapping of keys to values", "");
        return new YamlFields(null, place, subject, diagnostics);
    }

    public YamlFields fields() {
        return fields(label.replaceFirst("^An entry", "this entry"));
    }

    /** Reports a sentence that starts with this value's name. Says nothing of an absent value. */
    public void error(String predicate) {
        if (node != null) {
            diagnostics.error(node instanceof YamlNode.Scalar ? node : place, label + " " + predicate);
        }
    }

    /** Reports a sentence that starts with this value's name. Says nothing of an absent value. */
    public void warn(String predicate) {
        if (node != null) {
            diagnostics.warn(place, label + " " + predicate);
        }
    }

    private <T> Optional<T> number(String expected, Function<String, Optional<T>> parser) {
        return scalar(YamlNode.Kind.NUMBER, expected).flatMap(digits -> {
            Optional<T> number = parser.apply(digits.replace("_", ""));
            if (number.isEmpty()) {
                mustBe(expected, "");
            }
            return number;
        });
    }

    private Optional<String> scalar(YamlNode.Kind kind, String expected) {
        if (node instanceof YamlNode.Scalar scalar && scalar.kind() == kind) {
            return Optional.of(scalar.text());
        }
        boolean onlyQuoted = node instanceof YamlNode.Scalar scalar
                && is(YamlNode.Kind.TEXT)
                && PlainScalars.kindOf(scalar.text()) == kind;
        mustBe(expected, onlyQuoted ? " Remove the quotes." : "");
        return Optional.empty();
    }

    private void mustBe(String expected, String advice) {
        error("must be " + expected + ", but is " + found() + "." + advice);
    }

    private String found() {
        if (node instanceof YamlNode.Scalar scalar) {
            return scalar.kind() == YamlNode.Kind.NULL ? "empty" : Wording.quote(scalar.text());
        }
        return isMapping() ? "a mapping" : "a list";
    }
}
