package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What is kept of one CycloneDX vulnerability.
 *
 * @param rule a digest of its id, or of its description when it has none
 * @param affects references to components
 */
record CycloneDxFinding(
        String rule,
        List<String> identifiers,
        Severity severity,
        List<String> affects,
        boolean dismissed,
        boolean falsePositive,
        boolean fixAvailable) {

    static final Set<String> KEYS =
            Excerpt.keys("id description ratings rating severity score base references reference"
                    + " cwes cwe affects target ref recommendation recommendations analysis state");
    private static final int PACKAGES_IN_TITLE = 3;

    static CycloneDxFinding of(JsonNode entry) {
        String id = text(entry, "/id");
        String state = text(entry, "/analysis/state");
        Stream<String> aliases = Stream.concat(
                texts(entry.path("references"), "/id"),
                texts(entry.path("cwes"), "").map(cwe -> "CWE-" + cwe));
        return new CycloneDxFinding(
                Fingerprints.ofText(Texts.first(id, text(entry, "/description"))),
                Texts.identifiers("", Stream.concat(Stream.of(id), aliases)),
                entry.path("ratings")
                        .valueStream()
                        .flatMap(rating -> severity(rating).stream())
                        .min(Comparator.naturalOrder())
                        .orElse(Severity.UNKNOWN),
                // The old extension names one component in an attribute, and has a list of recommendations.
                Stream.concat(texts(entry.path("affects"), "/ref"), Stream.of(text(entry, "/ref")))
                        .filter(ref -> !ref.isEmpty())
                        .toList(),
                state.equals("not_affected"),
                state.equals("false_positive"),
                !text(entry, "/recommendation").isEmpty()
                        || texts(entry.path("recommendations"), "").findAny().isPresent());
    }

    /** @param names of components, by reference. A reference is often random, or holds a version */
    Draft draft(@Nullable ScannerType type, Map<String, String> names) {
        List<String> packages = affects.stream()
                .map(ref -> name(ref, names))
                .distinct()
                .sorted()
                .toList();
        String title = identifiers.isEmpty() ? "Vulnerability" : identifiers.get(0);
        if (!packages.isEmpty()) {
            title += " in " + packages.stream().limit(PACKAGES_IN_TITLE).collect(Collectors.joining(", "))
                    + (packages.size() > PACKAGES_IN_TITLE ? " and others" : "");
        }
        return new Draft(
                type,
                Fingerprints.digest(
                        Stream.concat(Stream.of(rule), packages.stream()).toArray(String[]::new)),
                severity,
                Texts.cleanWithout("", title, Texts.MAX_NAME),
                "",
                null,
                identifiers,
                dismissed,
                falsePositive,
                fixAvailable);
    }

    private static String name(String ref, Map<String, String> names) {
        // A link into another document starts with that document's serial number.
        String local = ref.startsWith("urn:cdx:") ? Places.decode(ref.substring(ref.indexOf('#') + 1)) : ref;
        String name = names.get(local);
        return name != null ? name : Packages.unversioned(Texts.withoutUrlSecrets(local));
    }

    private static Optional<Severity> severity(JsonNode rating) {
        String word = text(rating, "/severity");
        return Severities.word(word.equalsIgnoreCase("none") ? "info" : word)
                .or(() -> Severities.score(Texts.first(text(rating, "/score"), text(rating, "/score/base"))));
    }

    private static Stream<String> texts(JsonNode list, String pointer) {
        return list.valueStream().map(item -> text(item, pointer)).filter(found -> !found.isEmpty());
    }
}
