package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.rest.Transport;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.web.util.UriComponentsBuilder;

class OAuthLoginTest {
    private static final URI CALLBACK = URI.create("http://127.0.0.1/login/callback");
    // The example of RFC 7636, appendix B.
    private static final String VERIFIER = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
    private static final String CHALLENGE = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";

    @AutoClose
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    private final GiteaAdapter adapter = new GiteaAdapter(new Transport(http), Dialect.GITEA);
    private Gitea gitea;
    private Gitea.User alice;
    private Gitea.Application application;
    private HostLogin login;

    @BeforeEach
    void register() {
        gitea = Gitea.shared();
        alice = gitea.user("alice");
        application = gitea.application(CALLBACK);
        login = adapter.login(gitea.url(), application.clientId(), application.clientSecret(), CALLBACK);
    }

    @Test
    void provesTheAccountThatTheApiNames() {
        HostAccount account = adapter.connect(HostEndpoint.of(gitea.url(), alice.token(), null))
                .self();

        assertThat(login.finish(code(), VERIFIER)).isEqualTo(account);
        assertThat(login.finish(code(), VERIFIER)).as("once consent is on file").isEqualTo(account);
    }

    @Test
    void asksOnlyToReadTheUserAndKeepsSecretsOutOfTheUrl() {
        URI start = login.start("a b&c=d+e", VERIFIER);

        assertThat(start)
                .hasParameter("scope", "read:user")
                .hasParameter("code_challenge", CHALLENGE)
                .hasParameter("code_challenge_method", "S256");
        assertThat(start.toString()).doesNotContain(VERIFIER, application.clientSecret());
        assertThat(parameter(gitea.authorize(alice, start), "state")).isEqualTo("a b&c=d+e");
    }

    @Test
    void aCodeWorksOnce() {
        String code = code();
        login.finish(code, VERIFIER);

        assertFails(() -> login.finish(code, VERIFIER), Reason.REFUSED, "it was used");
    }

    @Test
    void aCodeIsUselessWithoutItsVerifier() {
        assertFails(() -> login.finish(code(), "x".repeat(43)), Reason.REFUSED, "belongs to another login");
    }

    @Test
    void saysWhichPartOfTheApplicationIsWrong() {
        String code = code();
        String id = application.clientId();
        String secret = application.clientSecret();
        URI other = CALLBACK.resolve("other");

        assertFails(
                () -> adapter.login(gitea.url(), "unknown", secret, CALLBACK).finish(code, VERIFIER),
                Reason.UNAUTHENTICATED,
                "client ID");
        assertFails(
                () -> adapter.login(gitea.url(), id, secret + "x", CALLBACK).finish(code, VERIFIER),
                Reason.UNAUTHENTICATED,
                "client secret is wrong");
        assertFails(
                () -> adapter.login(gitea.url(), id, secret, other).finish(code, VERIFIER),
                Reason.REFUSED,
                "Add " + other);
        assertFails(
                () -> adapter.login(gitea.url().resolve("/not/gitea"), id, secret, CALLBACK)
                        .finish(code, VERIFIER),
                Reason.REFUSED,
                "front page");
    }

    @Test
    void aServerErrorIsWorthAnotherTry() throws IOException {
        try (var broken = new StubServer(exchange -> exchange.sendResponseHeaders(502, -1))) {
            HostLogin there = adapter.login(broken.url(), "id", "secret", CALLBACK);

            assertFails(() -> there.finish("code", VERIFIER), Reason.UNAVAILABLE, "502");
        }
    }

    @Test
    void theAddressCheckApplies() {
        try (var strict = new OutboundHttp(new OutboundProperties(List.of()))) {
            HostLogin refused =
                    new GiteaAdapter(new Transport(strict), Dialect.GITEA).login(gitea.url(), "id", "secret", CALLBACK);

            assertFails(() -> refused.finish("code", VERIFIER), Reason.ADDRESS_REFUSED, "COUNTERSIGN_OUTBOUND_ALLOW");
        }
    }

    private String code() {
        return parameter(gitea.authorize(alice, login.start("state", VERIFIER)), "code");
    }

    private static String parameter(URI uri, String name) {
        return URLDecoder.decode(
                UriComponentsBuilder.fromUri(uri).build().getQueryParams().getFirst(name), UTF_8);
    }

    private void assertFails(ThrowingCallable call, Reason reason, String advice) {
        assertThatExceptionOfType(HostException.class)
                .isThrownBy(call)
                .withMessageContaining(advice)
                .withMessageNotContaining(application.clientSecret())
                .extracting(HostException::reason)
                .isEqualTo(reason);
    }
}
