package dev.countersign.access.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.countersign.platform.RefusalException;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import org.assertj.core.api.ThrowableAssertAlternative;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiscoveryTest {
    @AutoClose
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    private final OidcTokens tokens = new OidcTokens(http, Clock.systemUTC());

    @Test
    void findsTheKeys() {
        String issuer = new MockProvider().issuer();

        assertThat(tokens.discover(issuer).keys()).hasToString(issuer + "/jwks");
    }

    @Test
    void saysWhatTheProviderCallsItself() {
        String issuer = new MockProvider().issuer();

        assertRefused(tokens, issuer + "/").withMessageContaining("calls itself '" + issuer + "'");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "no url",
                "http://id.invalid",
                "http://localhost.invalid",
                "http://127.0.0.1.invalid",
                "ftp://id.invalid",
                "https://user@id.invalid",
                "https://id.invalid?a",
                "https://id.invalid#a"
            })
    void refusesAnIssuerThatIsNotPlainHttps(String issuer) {
        assertRefused(tokens, issuer).withMessageContaining("must be an https URL");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            404 | private                                                 | answered 404
            302 | private                                                 | Redirects are not followed
            200 | private                                                 | is not JSON
            200 | null                                                    | names no issuer
            200 | {"issuer":"private"}                                    | names no issuer
            200 | {"issuer":"SELF"}                                       | jwks_uri
            200 | {"issuer":"SELF","jwks_uri":"http://id.invalid/private"} | jwks_uri
            """)
    void explainsAnAnswerWithoutQuotingIt(int status, String body, String advice) throws IOException {
        try (var server = new StubServer(exchange -> {
            String self = "http://" + exchange.getRequestHeaders().getFirst("Host");
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.replace("SELF", self).getBytes(UTF_8));
        })) {
            assertRefused(tokens, server.url().toString())
                    .withMessageContaining(advice)
                    .withMessageNotContaining("private");
        }
    }

    @Test
    void saysThatTheProviderIsDown() throws IOException {
        try (var hangsUp = new StubServer(exchange -> {})) {
            assertRefused(tokens, hangsUp.url().toString()).withMessageContaining("did not answer");
        }
    }

    @Test
    void theAddressCheckApplies() {
        try (var strict = new OutboundHttp(new OutboundProperties(List.of()))) {
            assertRefused(new OidcTokens(strict, Clock.systemUTC()), new MockProvider().issuer())
                    .withMessageContaining("COUNTERSIGN_OUTBOUND_ALLOW");
        }
    }

    private static ThrowableAssertAlternative<RefusalException> assertRefused(OidcTokens tokens, String issuer) {
        return assertThatExceptionOfType(RefusalException.class)
                .isThrownBy(() -> tokens.discover(issuer))
                .matches(refusal -> refusal.problems().get(0).code() == RefusalException.Code.INVALID_INPUT);
    }
}
