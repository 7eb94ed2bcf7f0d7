package dev.countersign.engine.rego.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.testing.Fuzzer;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Each line of a file is a call. One that starts with "!" must be refused, and the rest must give what OPA gives. */
class CallFilesTest {
    private static final List<String> FILES = List.of("regex", "sprintf", "text", "time", "values");
    private static final String REFUSED = "! ";

    @Test
    void answersAreOpas(@TempDir Path folder) throws IOException {
        List<Call> calls = answered().toList();
        List<Optional<JsonNode>> expected = OpaAnswers.to(calls, Programs.require("opa"), folder);

        SoftAssertions.assertSoftly(softly -> {
            for (int i = 0; i < calls.size(); i++) {
                softly.assertThat(calls.get(i).ours().map(OpaAnswers::asJson))
                        .as("%s", calls.get(i).source())
                        .isEqualTo(expected.get(i));
            }
        });
    }

    @Test
    void whatIsTooLargeOrUncertainIsAnErrorThatNamesTheFunction() {
        assertThat(lines().filter(line -> line.startsWith(REFUSED))
                        .map(line -> new Call(line.substring(REFUSED.length()))))
                .isNotEmpty()
                .allSatisfy(call -> assertThatThrownBy(call::ours)
                        .isInstanceOf(BuiltinLimitException.class)
                        .hasMessageContaining(call.name()));
    }

    @Test
    void anyFormatLayoutOrDurationGivesAnAnswerNoneOrALimit() {
        Map<String, String> calls = Map.of(
                "sprintf(TEXT, [1, \"a\", 2.5, [true]])", "%05d %-8s %+.2f %v %[1]x %*d %q",
                "time.parse_ns(TEXT, \"2026-01-02T03:04:05.5+01:00\")", "2006-01-02T15:04:05.999Z07:00",
                "time.parse_ns(\"Mon Jan _2 3:04PM MST 2006\", TEXT)", "Fri Jan  2 3:04PM UTC 2026",
                "time.format([1700000000123456780, \"UTC\", TEXT])", "Monday, 02-Jan-06 15:04:05.000 -0700 002",
                "time.parse_duration_ns(TEXT)", "-1h30m2.5s7us",
                "regex.replace(\"abc\", \"(a)(?P<n>b)\", TEXT)", "$1 ${n} $$");

        calls.forEach((call, sound) -> Fuzzer.run(
                500,
                List.of(sound),
                text -> new Call(call.replace("TEXT", JsonMapper.shared().writeValueAsString(text))).ours(),
                BuiltinLimitException.class));
    }

    @Test
    void everyFunctionHasACallWithAnAnswer() {
        assertThat(answered().filter(call -> call.ours().isPresent()).map(Call::name))
                .hasSameElementsAs(Builtins.ALL.keySet());
    }

    private static Stream<Call> answered() {
        return lines().filter(line -> !line.startsWith(REFUSED)).map(Call::new);
    }

    private static Stream<String> lines() {
        return FILES.stream()
                .flatMap(name -> read(name).lines())
                .filter(line -> !line.isBlank() && !line.startsWith("#"));
    }

    private static String read(String name) {
        try (InputStream file = CallFilesTest.class.getResourceAsStream("/rego/builtins/" + name + ".txt")) {
            return new String(file.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
