package dev.countersign.sync;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import dev.countersign.engine.Wording;
import dev.countersign.hosts.HostProtection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What we have done to one part of a repository's protection, in the terms of {@link GitHost#gateSettings}.
 *
 * @param rule the name under which the host shows the part
 * @param original as it was before our first write; null if we made it
 * @param ours as it would be if nobody else had changed it since
 * @param touched the settings that some write of ours has changed
 */
record GateChange(String rule, @Nullable Map<String, String> original, Map<String, String> ours, Set<String> touched) {
    /** With one more write. Repairing drift does not make the drift what we would go back to. */
    static GateChange after(
            @Nullable GateChange earlier,
            String rule,
            @Nullable Map<String, String> before,
            Map<String, String> after) {
        Map<String, String> original = earlier == null ? before : earlier.original;
        Set<String> written = differing(requireNonNullElse(before, requireNonNullElse(original, Map.of())), after);
        Set<String> touched = new TreeSet<>(written);
        if (earlier != null) {
            touched.addAll(earlier.touched);
        }
        return new GateChange(
                rule,
                original,
                earlier == null || before == null ? after : with(earlier.ours, written, after),
                touched);
    }

    /** Whether it is ours to delete. Once someone else has set something in it, it is theirs too. */
    boolean isOursAlone(Map<String, String> now) {
        return original == null && now.equals(ours);
    }

    /** Without our changes, and with everyone else's. */
    Map<String, String> undoneIn(Map<String, String> now) {
        return original == null ? now : with(now, touched, original);
    }

    /** A sentence on what undoing it takes. Empty if our changes cancel out. */
    Optional<String> undoing(String part) {
        if (original == null) {
            return Optional.of("Delete the " + part + ", which we made.");
        }
        List<String> steps = differing(ours, undoneIn(ours)).stream()
                .map(setting -> step(setting, original.get(setting)))
                .toList();
        return steps.isEmpty()
                ? Optional.empty()
                : Optional.of("In the " + part + ": " + String.join("; ", steps) + ".");
    }

    static Set<String> differing(Map<String, String> one, Map<String, String> other) {
        return Stream.concat(one.keySet().stream(), other.keySet().stream())
                .filter(key -> !Objects.equals(one.get(key), other.get(key)))
                .collect(toCollection(TreeSet::new));
    }

    private static String step(String setting, @Nullable String value) {
        if (setting.startsWith(HostProtection.CHECK)) {
            return (value == null ? "stop requiring " : "put back the check ")
                    + Wording.quote(setting.substring(HostProtection.CHECK.length()));
        }
        if (value == null) {
            return "remove " + setting;
        }
        return setting.contains("/") && value.equals("yes")
                ? "put back " + setting
                : "set " + setting + " to " + Wording.quote(value);
    }

    private static Map<String, String> with(Map<String, String> settings, Set<String> keys, Map<String, String> from) {
        Map<String, String> result = new TreeMap<>(settings);
        keys.forEach(key -> result.compute(key, (same, old) -> from.get(key)));
        return result;
    }
}
