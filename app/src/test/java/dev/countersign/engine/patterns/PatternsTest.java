package dev.countersign.engine.patterns;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PatternsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = ' ',
            value = {
                "**/*.md a.md true", "**/*.md a/b/.c.md true", "*.md a/b.md false", "db/** db true", "db/** dbx false",
                "a**/b ax/y/b false", "{a,b{c,d}}/? bd/x true", "[!a-c]x dx true", "[!a-c]x bx false", "a\\* a* true",
                "a.b axb false", "a[b a[b false", "a{b a{b false"
            })
    void aGlobCoversTheWholePath(String glob, String path, boolean expected) throws BadPatternException {
        boolean found = false;
        for (String source : Glob.toRegexes(glob)) {
            found |= Regex.compile(source).isFoundIn(path);
        }
        assertThat(found).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "((a{100}){100}){100}", "a{500}(?i){500}", "[+-[:x:](a{900}){900}]", "(abcdefgh){1000}",
                "(?i)\\x{1c80}", "(?i:[\\x{100}-\\x{2000}])", "(?i)\u1c85", "(?i)\\\u1c85"
            })
    void aPatternThatWouldExhaustTheCompilerIsRefused(String source) {
        assertThatThrownBy(() -> Regex.compile(source)).isInstanceOf(BadPatternException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"A.|[aA]", "^(?:A|[aA]a*)$", "\\x41.|(?i:a)", "A.|(?:a|A)b?"})
    void branchesThatDifferOnlyInIgnoringCaseAreKeptApart(String source) throws BadPatternException {
        assertThat(Regex.compile(source).isFoundIn("a")).isTrue();
    }

    @Test
    void tooManyChoicesInAGlobAreRefused() {
        assertThatThrownBy(() -> Glob.toRegexes("{a,b}".repeat(40))).hasMessageContaining("limit of 1000 choices");
    }

    @Test
    void theShortcutsAroundRe2NeverChangeAMatch() {
        List<String> pieces = List.of(
                "a",
                "b",
                "ab",
                "A",
                ".",
                "\\.",
                "*",
                "?",
                "+",
                "|",
                "(",
                ")",
                "(?:",
                "(?i)",
                "[",
                "]",
                "^",
                "$",
                "{0}",
                "{2}",
                "{",
                "\\Q",
                "\\E",
                "\\x61",
                "\\141",
                "\\pL",
                "[:alpha:]",
                "-",
                "\\b",
                ".*",
                ".*",
                "\n",
                "👍");
        List<String> texts =
                List.of("", "a", "b", "ab", "aab", "AB", "a.b", "ba{", "abab", "a|b]", "a\nb", "a\n", "a👍", "-");
        Random random = new Random(7);
        int compared = 0;
        for (int i = 0; i < 10_000; i++) {
            String source = random.ints(1 + random.nextInt(6), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            Regex regex;
            try {
                regex = Regex.compile(source);
            } catch (BadPatternException e) {
                continue;
            }
            com.google.re2j.Pattern plain = com.google.re2j.Pattern.compile(source);
            assertThat(texts.stream().filter(regex::isFoundIn).toList())
                    .as(source)
                    .isEqualTo(texts.stream()
                            .filter(text -> plain.matcher(text).find())
                            .toList());
            compared++;
        }
        assertThat(compared).isGreaterThan(3_000);
    }
}
