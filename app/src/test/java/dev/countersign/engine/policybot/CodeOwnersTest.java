package dev.countersign.engine.policybot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CodeOwnersTest {
    @ParameterizedTest
    @CsvSource({
        "*, a/b/c, true", "*.js, a/b.js, true", "*.js, a/b.jsx, false", "/db/, db/a/b, true", "/db/, x/db/a, false",
        "db/, x/db/a, true", "db/, db, false", "docs/*, docs/a, true", "docs/*, docs/a/b, false",
                "docs/*, x/docs/a, false",
        "**/logs, a/b/logs/c, true", "/a/b, a/b/c, true", "a/**/z, a/z, true", "a/**, a, false", "a/**, a/b/c, true",
        "a?c, abc, true", "my\\ file, my file, true", "\\[id\\].ts, [id].ts, true", "README, readme, false"
    })
    void patternsFollowGitHub(String pattern, String path, boolean owned) {
        assertThat(CodeOwners.parse(pattern + " @kim").ownersOf(path)).isEqualTo(owned ? List.of("@kim") : List.of());
    }

    @Test
    void theLastMatchingLineDecidesEvenWithoutOwners() {
        CodeOwners owners =
                CodeOwners.parse("\uFEFF# all\r\n*\t@kim\r\n\r\n/db/ @lee @orbit/data # why\r\n/db/seed\r\n");

        assertThat(Stream.of("a", "db/a", "db/seed/a").map(owners::ownersOf))
                .containsExactly(List.of("@kim"), List.of("@lee", "@orbit/data"), List.of());
    }

    @ParameterizedTest
    @ValueSource(strings = {"!a @kim", "[ab] @kim", "a kim", "a @kim,@lee"})
    void anInvalidLineIsNamed(String line) {
        assertThatThrownBy(() -> CodeOwners.parse("* @max\n" + line)).hasMessageStartingWith("Line 2 of CODEOWNERS");
    }

    @Test
    void onGiteaEveryLineThatMatchesCountsAndAFileInGitHubsSyntaxStillWorks() {
        String text = ".*\\\\.go @kim\ncmd/.* @lee\n!(cmd|docs)/.* @max";
        CodeOwners owners = CodeOwners.parse(CodeOwners.markedIfGiteas("CODEOWNERS", text));

        assertThat(owners.ownersOf("cmd/a.go")).containsExactly("@kim", "@lee");
        assertThat(owners.ownersOf("ago")).containsExactly("@max");
        assertThat(List.of("* @kim\n.* @lee", "/db/ @kim\n.* @lee", "docs/*.* @kim"))
                .allSatisfy(globs -> assertThat(CodeOwners.markedIfGiteas("CODEOWNERS", globs))
                        .isEqualTo(globs));
        assertThat(CodeOwners.fault(CodeOwners.markedIfGiteas(".gitea/CODEOWNERS", "(a @kim"))
                        .orElseThrow())
                .contains("Line 1", "regular expression");
    }
}
