package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoText;
import dev.countersign.engine.rego.RegoValue;
import dev.countersign.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What the real opa gives for calls, all from one run. */
final class OpaAnswers {
    private static final JsonMapper JSON = new JsonMapper();

    private OpaAnswers() {}

    static JsonNode asJson(RegoValue value) {
        return JSON.readTree(RegoText.write(value));
    }

    /** In the order of the calls. Empty where one is undefined. */
    static List<Optional<JsonNode>> to(List<Call> calls, Path opa, Path folder) throws IOException {
        Path module = Files.writeString(folder.resolve("calls.rego"), module(calls));
        ProcessBuilder eval =
                new ProcessBuilder(opa.toString(), "eval", "-f", "raw", "-d", module.toString(), "data.calls.answers");
        eval.environment().put("TZ", "UTC");
        JsonNode answers = JSON.readTree(Run.of(eval).output());
        return IntStream.range(0, calls.size())
                .mapToObj(i -> Optional.ofNullable(answers.get(Integer.toString(i))))
                .toList();
    }

    /** Arguments go through a function, which hides their types: a wrong one would not compile. */
    private static String module(List<Call> calls) {
        StringBuilder module = new StringBuilder("package calls\n\nuntyped(x) := x\n");
        Map<String, List<Integer>> byName = IntStream.range(0, calls.size())
                .boxed()
                .collect(Collectors.groupingBy(i -> calls.get(i).name()));
        byName.forEach((name, indexes) -> module.append("answers[i] := %s(%s) if some i, a in untyped({%s})\n"
                .formatted(
                        name,
                        IntStream.range(0, calls.get(indexes.get(0)).arguments().size())
                                .mapToObj(n -> "a[" + n + "]")
                                .collect(Collectors.joining(", ")),
                        indexes.stream()
                                .map(i -> "\"" + i + "\": " + calls.get(i).argumentArray())
                                .collect(Collectors.joining(",\n")))));
        return module.toString();
    }
}
