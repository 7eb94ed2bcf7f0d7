package dev.countersign.web.pages;

import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One key of a GitLab policy that the editor's form can set. */
record FormField(String key, String label, Kind kind, List<String> choices, String hint) {
    enum Kind {
        TEXT,
        PARAGRAPH,
        NUMBER,
        SWITCH,
        /** One of the choices, or none. */
        CHOICE,
        /** Any of the choices. */
        CHOICES,
        /** A list, written one to a line. */
        LINES
    }

    /**
     * The field with its value, as a template shows it.
     *
     * @param fits false if the value has a shape that the field cannot show, and is left alone
     */
    record Shown(
            String name,
            String label,
            String kind,
            List<String> choices,
            String hint,
            List<String> values,
            boolean fits) {
        public String text() {
            return String.join("\n", values);
        }
    }

    FormField(String key, String label, Kind kind, String hint, String... choices) {
        this(key, label, kind, List.of(choices), hint);
    }

    Shown show(String prefix, YamlNode mapping) {
        Optional<List<String>> values = values(mapping);
        List<String> present = values.orElse(List.of());
        return new Shown(
                prefix + key,
                label,
                kind.name(),
                Stream.concat(choices.stream(), present.stream()).distinct().toList(),
                hint,
                present,
                values.isPresent());
    }

    /** A value that the user has not changed stays as it is written. */
    YamlNode apply(String prefix, YamlNode mapping, Form form) {
        List<String> sent = sent(prefix + key, form);
        boolean untouched = values(mapping)
                .map(known -> tidy(known).equals(sent)
                        || (kind == Kind.CHOICES && Set.copyOf(known).equals(Set.copyOf(sent))))
                .orElse(true);
        return untouched ? mapping : Mappings.with(mapping, key, node(sent, Mappings.items(mapping, key)));
    }

    private Optional<List<String>> values(YamlNode mapping) {
        YamlNode value = Mappings.get(mapping, key).orElse(null);
        if (value == null || (value instanceof YamlNode.Scalar scalar && scalar.kind() == YamlNode.Kind.NULL)) {
            return Optional.of(List.of());
        }
        if (kind == Kind.SWITCH) {
            return Optional.of(YamlWriter.write(value).strip())
                    .filter(List.of("true", "false")::contains)
                    .map(word -> word.equals("true") ? List.of(word) : List.of());
        }
        boolean isList = kind == Kind.CHOICES || kind == Kind.LINES;
        List<YamlNode> items = value instanceof YamlNode.Sequence list ? list.items() : List.of(value);
        List<String> texts = items.stream()
                .flatMap(item -> item instanceof YamlNode.Scalar scalar
                                && (kind == Kind.PARAGRAPH
                                        || scalar.text().lines().count() <= 1)
                        ? Stream.of(scalar.text())
                        : Stream.empty())
                .toList();
        return isList == (value instanceof YamlNode.Sequence) && texts.size() == items.size()
                ? Optional.of(texts)
                : Optional.empty();
    }

    private List<String> sent(String name, Form form) {
        return tidy(
                switch (kind) {
                    case CHOICES -> form.all(name);
                    case LINES -> form.get(name).lines().toList();
                    case TEXT, PARAGRAPH, NUMBER, SWITCH, CHOICE -> List.of(form.get(name));
                });
    }

    private static List<String> tidy(List<String> values) {
        return values.stream()
                .map(String::strip)
                .filter(value -> !value.isEmpty())
                .toList();
    }

    private @Nullable YamlNode node(List<String> sent, List<YamlNode> before) {
        String first = sent.isEmpty() ? "" : sent.get(0);
        return switch (kind) {
            case SWITCH -> Mappings.scalar(String.valueOf(!sent.isEmpty()), YamlNode.Kind.BOOLEAN);
            // GitLab wants most lists of choices to be there even when they are empty.
            case CHOICES -> list(sent, before);
            case LINES -> sent.isEmpty() ? null : list(sent, before);
            case NUMBER ->
                sent.isEmpty()
                        ? null
                        : Mappings.scalar(
                                first, first.matches("0|[1-9][0-9]{0,8}") ? YamlNode.Kind.NUMBER : YamlNode.Kind.TEXT);
            case TEXT, PARAGRAPH, CHOICE -> sent.isEmpty() ? null : Mappings.scalar(first, YamlNode.Kind.TEXT);
        };
    }

    /** An item that stays is as it was, since a custom role's number must not become a text. */
    private static YamlNode list(List<String> values, List<YamlNode> before) {
        return Mappings.list(values.stream()
                .map(value -> before.stream()
                        .filter(item -> item instanceof YamlNode.Scalar scalar
                                && scalar.text().equals(value))
                        .findFirst()
                        .orElse(Mappings.scalar(value, YamlNode.Kind.TEXT)))
                .toList());
    }
}
