package dev.countersign.engine.rego.builtins;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.engine.rego.RegoValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Work that grew with the square of these inputs would take minutes. */
@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LargeInputsTest {
    private static final String MILLION = "a".repeat(1_000_000);

    @Test
    void aLongResultIsRefused() {
        assertRefused("characters", "regex.replace", text("a".repeat(2_000)), text("a"), text(MILLION));
        assertRefused("characters", "sprintf", text("%[1]s".repeat(1_000)), array(1, text(MILLION)));
        assertRefused("characters", "hex.encode", text(MILLION));
        assertRefused("characters", "urlquery.encode", text("é".repeat(200_000)));
    }

    @Test
    void tooManyItemsAreRefused() {
        assertRefused("items", "regex.split", text(""), text(MILLION));
        assertRefused("items", "regex.find_n", text("a"), text(MILLION), RegoValue.Num.of(-1));
        assertRefused("items", "indexof_n", text(MILLION), text("a"));
    }

    @Test
    void aRangeMayReachTheLimit() {
        RegoValue one = RegoValue.Num.of(1);
        assertThat(Values.items(call("numbers.range_step", one, RegoValue.Num.of(100_000), one)
                        .orElseThrow()))
                .hasSize(100_000);
        assertRefused("items", "numbers.range_step", one, RegoValue.Num.of(100_001), one);
    }

    @Test
    void aPatchCannotKeepDoublingItsDocument() {
        String copies = IntStream.range(0, 60)
                .mapToObj(i -> "{\"op\": \"copy\", \"from\": \"\", \"path\": \"/" + i + "\"}")
                .collect(Collectors.joining(", "));
        assertThatThrownBy(new Call("json.patch({}, [" + copies + "])")::ours).hasMessageContaining("items");
    }

    @Test
    void longNumbersAndLayoutsAreRefused() {
        String digits = "1".repeat(1_000_000);
        assertRefused("digits", "sprintf", text("%d"), array(1, new RegoValue.Num(digits)));
        assertRefused("digits", "time.date", new RegoValue.Num(digits));
        assertRefused("digits", "time.parse_duration_ns", text(digits + "s"));
        assertRefused("digits", "units.parse_bytes", text(digits));
        assertRefused("characters", "semver.is_valid", text("1.0.0-" + digits));
        assertRefused("characters", "time.parse_ns", text(digits), text(digits));
    }

    @Test
    void nearMissesAreSearchedInOnePass() {
        assertThat(call("strings.count", text(MILLION + MILLION), text(MILLION + "b")))
                .contains(RegoValue.Num.of(0));
        assertThat(call("strings.any_prefix_match", array(200_000, text("ab")), array(200_000, text("ac"))))
                .contains(Values.of(false));
        assertThat(call("net.cidr_is_valid", text("::/" + "0".repeat(1_000_000) + "x")))
                .contains(Values.of(false));
    }

    @Test
    void anInterruptStopsOneLongSearch() {
        assertStops("regex.split", text("a{900}[bc]"), text(MILLION + MILLION));
    }

    @Test
    void anInterruptStopsASubsetOfLongArrays() {
        List<RegoValue> part = new ArrayList<>(Collections.nCopies(100_000, text("a")));
        part.add(text("b"));
        assertStops("object.subset", array(400_000, text("a")), new RegoValue.Array(part));
    }

    @Test
    void anInterruptStopsAFormatOfUnclosedBrackets() {
        assertStops("sprintf", text("%[%".repeat(600_000)), array(0, text("")));
    }

    private static void assertStops(String name, RegoValue... arguments) {
        CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(Thread.currentThread()::interrupt);
        assertRefused("stopped", name, arguments);
        assertThat(Thread.interrupted()).isTrue();
    }

    private static void assertRefused(String reason, String name, RegoValue... arguments) {
        assertThatThrownBy(() -> call(name, arguments))
                .isInstanceOf(BuiltinLimitException.class)
                .hasMessageContaining(reason);
    }

    private static Optional<RegoValue> call(String name, RegoValue... arguments) {
        return Builtins.ALL.get(name).call(List.of(arguments));
    }

    private static RegoValue text(String value) {
        return new RegoValue.Text(value);
    }

    private static RegoValue array(int copies, RegoValue item) {
        return new RegoValue.Array(Collections.nCopies(copies, item));
    }
}
