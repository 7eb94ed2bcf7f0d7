package dev.countersign.engine.gitlab;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScanCategoriesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "/api",
                "./api",
                ".",
                "api/../web",
                "api//src",
                "**/go.mod",
                "api/**/*.go",
                "api\\src",
                "*.{js,ts}",
                "v?/",
                "!docs",
                "api, web",
                " api"
            })
    void refusesAPatternThatWouldMatchLessThanItSeemsTo(String pattern) {
        assertThatThrownBy(() -> Examples.policy(
                        Examples.ANY_RULE,
                        Examples.ASK_LEE,
                        "policy_tuning: {scan_categories: {api: ['" + pattern + "']}}"))
                .hasMessageContaining("would match less");
    }
}
