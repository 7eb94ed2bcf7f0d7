package dev.countersign.rego;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Status;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.engine.rego.builtins.Builtins;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Compiles with the real opa, and runs what comes of it. */
class RegoCompilerTest {
    private static final RegoLimits PATIENT = new RegoLimits(Duration.ofMinutes(1), 8 * 1024 * 1024);

    private static RegoCompiler compiler;

    @BeforeAll
    static void findOpa() {
        compiler = new RegoCompiler(new Opa(Programs.require("opa").toString()));
    }

    private static Compilation compile(String rules) {
        return compiler.compile(("package spacelift\n" + rules).getBytes(UTF_8), PolicyLimits.DEFAULT);
    }

    private static RegoModule load(String rules) throws RegoFailure {
        Compilation compiled = compile(rules);
        assertThat(compiled.errors()).isEmpty();
        return new RegoModule(compiled.wasm());
    }

    private static RegoResult run(RegoModule module, String input) throws RegoFailure {
        return module.program(PATIENT).evaluate(input.getBytes(UTF_8));
    }

    @Test
    void everyAllowedBuiltinIsPureAndIsEitherInWasmOrOurs() throws RegoFailure {
        JsonNode declared = new JsonMapper()
                .readTree(Run.of(new ProcessBuilder(
                                Programs.require("opa").toString(), "capabilities", "--current", "--v0-compatible"))
                        .output())
                .get("builtins");
        List<JsonNode> allowed = declared.valueStream()
                .filter(each -> AllowedBuiltins.has(each.get("name").asString()))
                .toList();
        assertThat(allowed)
                .hasSize(AllowedBuiltins.IN_WASM.size() + Builtins.ALL.size())
                .noneMatch(each -> each.path("nondeterministic").asBoolean(false));

        // Loading fails if the module asks for one that we lack.
        load(allowed.stream()
                .filter(each -> !each.has("infix")
                        && each.at("/decl/result").isObject()
                        && !each.get("name").asString().startsWith("internal."))
                .map(each -> "approve { x := " + each.get("name").asString() + "("
                        + String.join(
                                ", ", Collections.nCopies(each.at("/decl/args").size(), "input.a"))
                        + "); x == input.b }\n")
                .filter(rule -> !rule.contains("walk("))
                .collect(joining()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"time.now_ns()", "opa.runtime()", "rand.intn(\"a\", 2)", "trace(\"a\")", "yaml.marshal(1)"})
    void anyOtherIsRefusedByNameAndPlaceEvenIfNeverReached(String call) {
        assertThat(compile("\nunused if " + call).errors()).singleElement().satisfies(fault -> {
            assertThat(fault.message())
                    .startsWith("The built-in " + call.substring(0, call.indexOf('(')) + " is not allowed.");
            assertThat(List.of(fault.line(), fault.column())).containsExactly(3, 11);
        });
    }

    @Test
    void theV0RuleNamedIfIsRefused() {
        assertThat(compile("reject { false }\napprove := true if { false }").errors())
                .singleElement()
                .satisfies(fault -> {
                    assertThat(fault.message()).contains("would always hold");
                    assertThat(fault.line()).isEqualTo(3);
                });
    }

    @Test
    void faultsAreToldInTheSyntaxThatWasMeant() {
        assertThat(compile("approve { nope }").errors().toString()).contains("var nope is unsafe");
        assertThat(compile("approve if nope").errors().toString()).contains("var nope is unsafe");
        assertThat(compiler.compile("package other".getBytes(UTF_8), PolicyLimits.DEFAULT)
                        .errors()
                        .toString())
                .contains("package spacelift");
    }

    @Test
    void timesAreExactAndARejectionPrevails() throws RegoFailure {
        RegoModule module = load("""
                approve { input.a - input.b == 1 }
                approve_with_note["fine"] { input.fine }
                reject_with_note[sprintf("at %d", [input.a])] { input.no }
                flag["seen"] { not reject }
                """);

        assertThat(run(module, "{\"a\":1700000000000000001,\"b\":1700000000000000000}")
                        .status())
                .isEqualTo(Status.APPROVED);
        assertThat(run(module, "{\"a\":1700000000000000001,\"b\":1700000000000000001}")
                        .status())
                .isEqualTo(Status.PENDING);
        assertThat(run(module, "{\"a\":1700000000000000001,\"fine\":true,\"no\":true}"))
                .isEqualTo(new RegoResult(
                        Status.REJECTED, List.of("at 1700000000000000001"), List.of("seen"), List.of(), false));
    }

    @Test
    void globsAndJoinedSetsAreAsOpaHasThem(@TempDir Path folder) throws IOException, RegoFailure {
        String rules = """
                flag contains concat(",", {"b", "a", "root", "cy", input.text})
                flag contains concat(",", ["b", "a"])
                flag contains sprintf("%s %v %v", [pattern, delimiters, glob.match(pattern, delimiters, input.text)]) if {
                    some pattern in ["db/**", "db/*", "db/?", "**", "c++/(a|b)", "^*$", "{db,c++}/**", "db/[!+]*", "*.sql", "db/**/+", "db/*/+", "db/\\\\+"]
                    some delimiters in [null, [], ["/"]]
                }
                """;
        RegoModule module = load(rules);
        Path policy = Files.writeString(folder.resolve("policy.rego"), "package spacelift\n" + rules);
        JsonMapper json = new JsonMapper();
        for (String text : List.of("db/a\nb.sql", "db/+", "c++/(a|b)", "c/a", "^a$", "c\ue001+/(a|b)")) {
            String input = json.writeValueAsString(Map.of("text", text));
            String opas = Run.of(new ProcessBuilder(
                            Programs.require("opa").toString(),
                            "eval",
                            "-f",
                            "raw",
                            "-d",
                            policy.toString(),
                            "-i",
                            Files.writeString(folder.resolve("input.json"), input)
                                    .toString(),
                            "data.spacelift.flag"))
                    .output();

            assertThat(run(module, input).flags())
                    .as(text)
                    .containsExactlyInAnyOrder(json.readValue(opas, String[].class));
        }
    }

    @Test
    void whatCannotBeRunToItsEndFailsAndLeavesTheModuleFit() throws RegoFailure {
        RegoModule module = load("""
                many := numbers.range(1, 3000)
                approve if { input.spin; some a in many; some b in many; some c in many; a == b; b == c; c == input.none }
                approve if count(numbers.range(1, input.eat)) > 0
                approve if sprintf(input.format, ["a"])
                approve := false if input.twice
                reject := input.reject
                """);

        assertThatThrownBy(() -> module.program(new RegoLimits(Duration.ofMillis(50), 64 << 20))
                        .evaluate("{\"spin\":true,\"none\":0}".getBytes(UTF_8)))
                .hasMessage("It ran longer than the limit of 50 ms.");
        assertThat(Thread.currentThread().isInterrupted()).isFalse();
        assertThatThrownBy(() -> run(module, "{\"eat\":100000000}"))
                .hasMessage("It needs more memory than the limit of 8 MB.");
        assertThatThrownBy(() -> run(module, "{\"a\":\"" + "x".repeat(9 << 20) + "\"}"))
                .hasMessageContaining("more memory");
        assertThatThrownBy(() -> run(module, "{\"format\":\"" + "%999999s".repeat(9) + "%999999[1]s".repeat(9) + "\"}"))
                .isInstanceOf(RegoFailure.class);
        assertThatThrownBy(() -> run(module, "{\"eat\":1,\"twice\":true}"))
                .hasMessageContaining("two different values");
        assertThatThrownBy(() -> run(module, "{\"eat\":1,\"reject\":[\"no\"]}"))
                .hasMessageContaining("\"reject\" must be true or false");
        assertThat(run(module, "{\"eat\":1}").status()).isEqualTo(Status.APPROVED);
    }
}
