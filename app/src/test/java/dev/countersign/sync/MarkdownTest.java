package dev.countersign.sync;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MarkdownTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "@all",
                "#1",
                "!1",
                "GH-1",
                "%v1",
                "~bug",
                "&1",
                "$1",
                ":tada:",
                "https://x.test",
                "www.x.test",
                "<b>",
                "[a](b)",
                "{+a+}",
                "**a**",
                "`a`"
            })
    void noHostFindsMarkupOrAReferenceInText(String live) {
        String text = Markdown.text("see " + live + " there");

        assertThat(text).doesNotContain(live);
        assertThat(text.replaceAll("[\\\\\u2060]", "")).isEqualTo("see " + live + " there");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r", "\r\n", "\u0085", "\u2028", "\u2029"})
    void nothingStartsALineOfItsOwnAsAQuickActionMust(String lineBreak) {
        assertThat(Markdown.text("a" + lineBreak + "/merge")).isEqualTo("a /merge");
        assertThat(Markdown.code("a`" + lineBreak + "/merge")).isEqualTo("`a' /merge`");
    }
}
