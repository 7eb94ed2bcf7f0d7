package dev.countersign.hosts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PatchIdsTest {
    private static final String DIFF = """
            diff --git a/app.py b/app.py
            index 1111111..2222222 100644
            --- a/app.py
            +++ b/app.py
            @@ -10,2 +10,3 @@ def pay():
                 check()
            +    charge()
            """;

    private static String id(String diff) {
        return PatchIds.of(diff.getBytes(UTF_8));
    }

    @Test
    void lineNumbersAndBlobIdsDoNotMatter() {
        assertThat(id(DIFF.replace("-10,2 +10,3", "-14,2 +14,3").replace("1111111..2222222", "3333333..4444444")))
                .isEqualTo(id(DIFF));
    }

    @Test
    void whiteSpaceModesPathsAndBinaryBlobsDo() {
        String binary = "diff --git a/a.png b/a.png\nindex 1111111..2222222 100644\nGIT binary patch\ndelta 4\n";

        assertThat(Stream.of(
                                DIFF,
                                DIFF.replace("+    charge", "+charge"),
                                DIFF.replace("100644", "100755"),
                                DIFF.replace("app.py", "main.py"),
                                binary,
                                binary.replace("2222222", "4444444"))
                        .map(PatchIdsTest::id))
                .doesNotHaveDuplicates();
    }
}
