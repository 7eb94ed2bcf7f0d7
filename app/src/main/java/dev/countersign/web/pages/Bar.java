package dev.countersign.web.pages;

import dev.countersign.engine.Severity;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/**
 * One row of a small chart.
 *
 * @param percent of the longest
 */
record Bar(String label, String tone, int violations, int mergeRequests, int percent) {
    static List<Bar> bySeverity(JsonNode counts) {
        return of(
                counts.valueStream()
                        .sorted(Comparator.comparing(
                                count -> count.path("key")
                                        .stringValueOpt()
                                        .map(Severity::valueOf)
                                        .orElse(null),
                                Comparator.nullsLast(Comparator.naturalOrder())))
                        .toList(),
                count -> count.path("key").stringValueOpt().map(Ui::words).orElse("No severity"),
                count -> Ui.tone(count.path("key").stringValue(null)));
    }

    static List<Bar> byPolicy(JsonNode counts) {
        return of(counts.valueStream().toList(), count -> count.path("name").asString(), count -> "accent");
    }

    private static List<Bar> of(
            List<JsonNode> counts, Function<JsonNode, String> label, Function<JsonNode, String> tone) {
        int most = counts.stream()
                .mapToInt(count -> count.path("violations").asInt())
                .max()
                .orElse(1);
        return counts.stream()
                .map(count -> new Bar(
                        label.apply(count),
                        tone.apply(count),
                        count.path("violations").asInt(),
                        count.path("mergeRequests").asInt(),
                        (int) Math.ceil(100.0 * count.path("violations").asInt() / most)))
                .toList();
    }
}
