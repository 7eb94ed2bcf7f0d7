package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.Hashes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.env.MockEnvironment;

class ProductionSettingsTest {
    private static final Map<String, Object> SOUND = Map.of(
            "countersign.production", "true",
            "spring.datasource.url", "jdbc:postgresql://db/countersign",
            "countersign.secret-key", Hashes.sha256("a"),
            "countersign.operator-token", Hashes.sha256("b"),
            "countersign.public-url", "https://countersign.example.com",
            "countersign.outbound.allow", "private, git.example.com, 10.1.0.0/16");

    private static void check(Map<String, Object> settings) {
        MockEnvironment environment = new MockEnvironment();
        settings.forEach(environment::setProperty);
        ProductionSettings.check(environment);
    }

    @Test
    void namesAllThatIsMissingAtOnce() {
        assertThatCode(() -> List.of(Map.<String, Object>of(), SOUND).forEach(ProductionSettingsTest::check))
                .doesNotThrowAnyException();

        assertThatThrownBy(() -> check(Map.of("countersign.production", "true")))
                .hasMessageContainingAll(
                        "SPRING_DATASOURCE_URL",
                        "COUNTERSIGN_SECRET_KEY is not set",
                        "COUNTERSIGN_OPERATOR_TOKEN is not set",
                        "COUNTERSIGN_PUBLIC_URL");
    }

    @ParameterizedTest
    @CsvSource({
        "countersign.operator-token, hunter2, COUNTERSIGN_OPERATOR_TOKEN",
        "countersign.secret-key, xyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxy, COUNTERSIGN_SECRET_KEY",
        "countersign.public-url, http://plain.example.com, COUNTERSIGN_PUBLIC_URL",
        "countersign.outbound.allow, loopback, COUNTERSIGN_OUTBOUND_ALLOW",
        "countersign.outbound.allow, 127.0.0.2, COUNTERSIGN_OUTBOUND_ALLOW",
        "countersign.outbound.allow, 0.0.0.0/0, COUNTERSIGN_OUTBOUND_ALLOW",
        "countersign.outbound.allow, fc00::/7, COUNTERSIGN_OUTBOUND_ALLOW",
        "countersign.demo, true, --demo"
    })
    void namesWhatIsUnsafeWithoutQuotingIt(String key, String value, String name) {
        Map<String, Object> settings = new HashMap<>(SOUND);
        settings.put(key, value);

        assertThatThrownBy(() -> check(settings))
                .hasMessageContaining(name)
                .hasMessageNotContaining(value.equals("true") ? "null" : value);
    }
}
