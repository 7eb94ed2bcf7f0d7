package dev.countersign.engine.yaml;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class YamlReaderTest {
    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "UTF-16BE,false"})
    void encodingsAndLineEndsReadTheSame(String charset, boolean marked) {
        String text = "a: |\n  café\n  🙂\nb: [1]\n";
        byte[] saved = ((marked ? "\uFEFF" : "") + text.replace("\n", "\r\n")).getBytes(Charset.forName(charset));

        assertThat(YamlReader.read(saved, PolicyLimits.DEFAULT, new Diagnostics()))
                .contains(read(text));
    }

    @Test
    void bytesThatAreNotTextAreRefused() {
        assertThat(TextDecoder.decode("a: café".getBytes(StandardCharsets.ISO_8859_1)))
                .isEmpty();
        assertThat(TextDecoder.decode("a: b".getBytes(Charset.forName("UTF-32"))))
                .isEmpty();
    }

    @Test
    void ownKeysWinOverMergedOnesAndEarlierAnchorsOverLater() {
        assertThat(YamlWriter.write(read("- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {<<: [*a, *b], x: 3}")))
                .endsWith("- x: 3\n  y: 1\n  z: 2\n");
    }

    @Test
    void faultsHaveAPlaceAndAdvice() {
        assertThat(errors("a: 1\nb: 2\na: 3"))
                .containsExactly("3:1 The key \"a\" is already set on line 1. Keep one of the two.");
        assertThat(errors("a:\n\tb: 1"))
                .containsExactly("2:1 This is not valid YAML: it has a tab. Indent with spaces.");
        assertThat(errors("a: 'b\nc: d"))
                .containsExactly("2:5 This is not valid YAML: the quote that opens on line 1 is never closed.");
        assertThat(errors("a: [*-rc]"))
                .containsExactly(
                        "1:5 The alias \"*-rc\" has no anchor above it. If it is a pattern, put it in quotes.");
        assertThat(errors("a: 1\nb: x\u0007"))
                .containsExactly("2:5 The character U+0007 is not allowed in YAML. Remove it.");
        assertThat(errors("a: 1\n---\nb: 2")).singleElement().asString().startsWith("2:1 A second YAML document");
        assertThat(errors("a: !include b")).singleElement().asString().startsWith("1:4 The tag \"!include\"");
        assertThat(errors("a: \"\\0\"")).singleElement().asString().contains("no usable character");
        assertThat(errors("a: \"\\UFFFFFFFF\"")).hasSize(1);
    }

    @Test
    void aliasesCannotOutgrowTheLimits() {
        String bomb = "a0: &a0 [x, x]\n"
                + IntStream.range(1, 60)
                        .mapToObj(i -> "a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1))
                        .collect(Collectors.joining());
        String tower = "a: &a " + "[".repeat(40) + "]".repeat(40) + "\nb: " + "[".repeat(40) + "*a" + "]".repeat(40);
        String echo = "a: &a " + "x".repeat(100_000) + "\nb: [" + "*a,".repeat(1_000) + "]";

        assertThat(errors(bomb)).singleElement().asString().contains("limit of 200000 keys and values");
        assertThat(errors(tower)).singleElement().asString().contains("limit of 64 levels");
        assertThat(errors(echo)).singleElement().asString().contains("limit of 8388608 characters");
        assertThat(errors("a: &a [1]\nb: &a [*a]")).singleElement().asString().contains("inside its own anchor");
    }

    @Test
    void sizeAndDepthAreBounded() {
        assertThat(errors("[".repeat(500_000))).singleElement().asString().contains("limit of 64 levels");
        assertThat(errors("é".repeat(600_000)))
                .containsExactly("1:1 The file is larger than the limit of 1048576 bytes.");
        assertThat(errors("[".repeat(64) + "]".repeat(64))).isEmpty();
    }

    @Test
    void anyTextIsWrittenSoThatItReadsBack() {
        List<String> pieces = List.of(
                "a",
                "no",
                "1",
                " ",
                ": ",
                "#",
                "\n",
                "\t",
                "\"",
                "'",
                "\\",
                "*",
                "-",
                "é",
                "🙂".repeat(300),
                "\u2028",
                "\u0085",
                "\uFEFF",
                "null",
                ",");
        Random random = new Random(2);
        for (int i = 0; i < 3_000; i++) {
            String text = random.ints(random.nextInt(5), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            YamlNode.Scalar scalar = new YamlNode.Scalar(text, YamlNode.Kind.TEXT, 1, 1);
            String written = YamlWriter.write(new YamlNode.Mapping(List.of(new YamlNode.Pair(scalar, scalar)), 1, 1));

            assertThat(YamlValue.of(read(written), "", new Diagnostics())
                            .fields()
                            .get(text)
                            .text())
                    .as(written)
                    .contains(text);
        }
    }

    private static YamlNode read(String text) {
        Diagnostics diagnostics = new Diagnostics();
        Optional<YamlNode> node = YamlReader.read(text, PolicyLimits.DEFAULT, diagnostics);
        assertThat(diagnostics.errors()).as(text).isEmpty();
        return node.orElseThrow();
    }

    private static List<String> errors(String text) {
        Diagnostics diagnostics = new Diagnostics();
        YamlReader.read(text, PolicyLimits.DEFAULT, diagnostics);
        return diagnostics.errors().stream()
                .map(error -> error.line() + ":" + error.column() + " " + error.message())
                .toList();
    }
}
