package dev.countersign.engine.yaml;

import dev.countersign.engine.Wording;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one mapping. It remembers which were asked for, so that a reader which ends with {@link #refuseOthers}
 * or {@link #warnOfOthers} cannot pass over a key in silence.
 */
public final class YamlFields {
    private final Map<String, YamlNode.Pair> entries = new LinkedHashMap<>();
    private final Set<String> asked = new LinkedHashSet<>();
    private final boolean exists;
    private final YamlNode place;
    private final String subject;
    private final Diagnostics diagnostics;

    YamlFields(YamlNode.@Nullable Mapping mapping, YamlNode place, String subject, Diagnostics diagnostics) {
        if (mapping != null) {
            mapping.entries().forEach(entry -> entries.put(entry.key().text(), entry));
        }
        this.exists = mapping != null;
        this.place = place;
        this.subject = subject;
        this.diagnostics = diagnostics;
    }

    public Set<String> keys() {
        return Collections.unmodifiableSet(entries.keySet());
    }

    /** The keys that are there and have been asked for. */
    public List<String> knownKeys() {
        return entries.keySet().stream().filter(asked::contains).toList();
    }

    public YamlValue get(String key) {
        asked.add(key);
        YamlNode.Pair entry = entries.get(key);
        return entry == null
                ? new YamlValue(null, place, Wording.quote(key), diagnostics)
                : new YamlValue(entry.value(), entry.key(), Wording.quote(key), diagnostics);
    }

    public YamlValue required(String key) {
        if (!entries.containsKey(key)) {
            error("needs the key \"" + key + "\".");
        }
        return get(key);
    }

    /** Reports unless exactly one of the two keys is there. */
    public void requireOneOf(String first, String second) {
        if (entries.containsKey(first) && entries.containsKey(second)) {
            get(second).error("cannot be used together with \"" + first + "\". Keep one of the two.");
        } else if (!entries.containsKey(first) && !entries.containsKey(second)) {
            error("needs the key \"" + first + "\" or \"" + second + "\".");
        }
    }

    /** Reports a sentence that starts with this mapping's name. Says nothing if there is no mapping. */
    public void error(String predicate) {
        if (exists) {
            diagnostics.error(place, Character.toUpperCase(subject.charAt(0)) + subject.substring(1) + " " + predicate);
        }
    }

    public void refuseOthers() {
        others().forEach(key -> diagnostics.error(key, unknown(key, ".")));
    }

    public void warnOfOthers() {
        others().forEach(key -> diagnostics.warn(key, unknown(key, ", and is ignored.")));
    }

    private Stream<YamlNode.Scalar> others() {
        return entries.values().stream().map(YamlNode.Pair::key).filter(key -> !asked.contains(key.text()));
    }

    private String unknown(YamlNode.Scalar key, String consequence) {
        String advice = Suggestions.closest(key.text(), asked)
                .map(meant -> " Did you mean \"" + meant + "\"?")
                .orElseGet(() -> " Its keys are " + String.join(", ", asked) + ".");
        return Wording.quote(key.text()) + " is not a key of " + subject + consequence + advice;
    }
}
