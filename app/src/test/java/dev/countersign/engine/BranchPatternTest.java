package dev.countersign.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BranchPatternTest {
    @ParameterizedTest
    @CsvSource({
        "trunk,trunk,true",
        "trunk,Trunk,false",
        "*,a/b,true",
        "lts/*,lts/,true",
        "lts/*,x/lts/1,false",
        "a*a,a,false",
        "*-rc*,1-rc2,true",
        "v1.?,v1.2,false",
        "a*b*c,acb,false"
    })
    void onlyTheStarIsSpecial(String pattern, String branch, boolean matches) {
        assertThat(BranchPattern.matches(pattern, branch)).isEqualTo(matches);
    }

    @Test
    void agreesWithARegularExpression() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            String pattern = word(random, "ab*");
            String branch = word(random, "ab");
            assertThat(BranchPattern.matches(pattern, branch))
                    .as("%s on %s", pattern, branch)
                    .isEqualTo(branch.matches(pattern.replace("*", ".*")));
        }
    }

    @Test
    @Timeout(5)
    void manyStarsCostLittle() {
        assertThat(BranchPattern.matches("*a".repeat(500) + "b", "a".repeat(5_000)))
                .isFalse();
    }

    private static String word(Random random, String letters) {
        return random.ints(random.nextInt(7), 0, letters.length())
                .mapToObj(i -> letters.substring(i, i + 1))
                .collect(Collectors.joining());
    }
}
