package dev.countersign.cli;

import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One mapping of a snapshot, where every key is optional and null means absent. */
final class Facts {
    private static final int LAST_YEAR = 9999;
    /** As {@code date +%z} and Git write it. */
    private static final Pattern BARE_OFFSET = Pattern.compile(" ?([-+]\\d\\d):?(\\d\\d)$");

    private final YamlFields fields;

    private Facts(YamlFields fields) {
        this.fields = fields;
    }

    /** Unknown keys are errors, since a misspelt {@code findings} would otherwise read as a clean scan. */
    static <T> T read(YamlValue value, Function<Facts, T> reader) {
        YamlFields fields = value.fields();
        T result = reader.apply(new Facts(fields));
        fields.refuseOthers();
        return result;
    }

    YamlValue get(String key) {
        return fields.get(key).unlessNull();
    }

    <T> T object(String key, Function<Facts, T> reader) {
        return read(get(key), reader);
    }

    <T> @Nullable T objectOrNull(String key, Function<Facts, T> reader) {
        return get(key).isPresent() ? object(key, reader) : null;
    }

    <T> List<T> objects(String key, Function<Facts, T> reader) {
        return get(key).items().stream().map(item -> read(item, reader)).toList();
    }

    <T> Map<String, T> map(String key, Function<YamlValue, T> reader) {
        YamlFields entries = get(key).fields();
        Map<String, T> map = new TreeMap<>();
        entries.keys().forEach(name -> map.put(name, reader.apply(entries.get(name))));
        return map;
    }

    String text(String key) {
        return get(key).literal().orElse("");
    }

    @Nullable
    String textOrNull(String key) {
        return get(key).literal().orElse(null);
    }

    List<String> texts(String key) {
        return get(key).list(YamlValue::literal);
    }

    boolean flag(String key) {
        return get(key).isOn();
    }

    long number(String key) {
        return get(key).integer(0, Long.MAX_VALUE).orElse(0L);
    }

    int count(String key) {
        return get(key).integer(0, Integer.MAX_VALUE).orElse(0L).intValue();
    }

    <E extends Enum<E>> E choice(String key, E absent) {
        return get(key).choice(absent.getDeclaringClass()).orElse(absent);
    }

    /** For the keys that a mapping means nothing without. */
    YamlValue required(String key) {
        return fields.required(key);
    }

    <E extends Enum<E>> @Nullable E choiceOrNull(String key, Class<E> type) {
        return get(key).choice(type).orElse(null);
    }

    <E extends Enum<E>> List<E> choices(String key, Class<E> type) {
        return get(key).list(item -> item.choice(type));
    }

    Instant time(String key) {
        return Objects.requireNonNullElse(timeOrNull(key), Instant.EPOCH);
    }

    @Nullable
    Instant timeOrNull(String key) {
        Optional<Instant> time = get(key).literal().flatMap(Facts::parseTime);
        if (time.isEmpty()) {
            get(key).error("must be a time such as 2026-03-01T12:00:00Z.");
        }
        return time.orElse(null);
    }

    private static Optional<Instant> parseTime(String text) {
        try {
            return Optional.of(OffsetDateTime.parse(
                            BARE_OFFSET.matcher(text).replaceFirst("$1:$2").replace(' ', 'T')))
                    .filter(time -> time.getYear() >= 0 && time.getYear() <= LAST_YEAR)
                    .map(OffsetDateTime::toInstant);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
