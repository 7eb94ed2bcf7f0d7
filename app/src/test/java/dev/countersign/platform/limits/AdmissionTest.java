package dev.countersign.platform.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RedisProperties;
import dev.countersign.platform.StrainedServer;
import dev.countersign.testing.Api;
import dev.countersign.testing.Tenant;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;

class AdmissionTest {
    private static final Actor ACME = Actor.system(UUID.randomUUID());
    private static final Actor OTHER = Actor.system(UUID.randomUUID());
    private static final FilterChain NOTHING = (request, response) -> {};

    private AdmissionFilter filter;

    private void limit(Map<String, ?> changes) {
        Limits limits = Settings.limits(changes);
        filter = new AdmissionFilter(new RateLimiter(limits, new RedisProperties("", Duration.ZERO)), limits);
    }

    private MockHttpServletResponse send(Actor actor, String path, FilterChain work)
            throws ServletException, IOException {
        MockHttpServletRequest request = new MockHttpServletRequest("POST", path);
        request.setServletPath(path);
        MockHttpServletResponse response = new MockHttpServletResponse();
        SecurityContextHolder.getContext()
                .setAuthentication(UsernamePasswordAuthenticationToken.authenticated(actor, null, List.of()));
        try {
            filter.doFilter(request, response, work);
        } finally {
            SecurityContextHolder.clearContext();
        }
        return response;
    }

    private int status(Actor actor) throws ServletException, IOException {
        return send(actor, "/graphql", NOTHING).getStatus();
    }

    @Test
    void aCredentialPastItsRateIsToldHowLongToWait() throws Exception {
        limit(Map.of("requests-per-minute", 1));
        assertThat(status(ACME)).isEqualTo(200);

        MockHttpServletResponse refused = send(ACME, "/graphql", NOTHING);

        assertThat(refused.getStatus()).isEqualTo(429);
        assertThat(Integer.parseInt(refused.getHeader("Retry-After"))).isBetween(2, 60);
        assertThat(status(Actor.operator(ACME.organizationId()))).isEqualTo(200);
        assertThat(send(ACME, "/webhooks/1", NOTHING).getStatus()).isEqualTo(200);
        assertThat(send(ACME, "/actuator/health/readiness", NOTHING).getStatus())
                .isEqualTo(200);
    }

    @Test
    void aBusyOrganizationIsRefusedAndAnotherIsNot() throws Exception {
        limit(Map.of("concurrent-requests", 1, "request-wait", "10ms"));

        send(ACME, "/graphql", (request, response) -> {
            MockHttpServletResponse refused = send(Actor.operator(ACME.organizationId()), "/graphql", NOTHING);
            assertThat(refused.getStatus()).isEqualTo(429);
            assertThat(refused.getHeader("Retry-After")).isEqualTo("1");
            assertThat(refused.getContentAsString()).contains("limit of 1 requests at once");
            assertThat(status(OTHER)).isEqualTo(200);
        });

        assertThat(status(ACME)).isEqualTo(200);
    }

    @Test
    void aRequestWaitsForItsTurnUnlessTooManyAreWaiting() throws Exception {
        limit(Map.of("concurrent-requests", 1, "waiting-requests", 1, "request-wait", "1h"));
        FutureTask<Integer> second = new FutureTask<>(() -> status(ACME));
        Thread waiting = new Thread(second);

        send(ACME, "/graphql", (request, response) -> {
            waiting.start();
            Tenant.soon().until(() -> waiting.getState() == Thread.State.TIMED_WAITING);
            assertThat(status(ACME)).isEqualTo(429);
        });

        assertThat(second.get()).isEqualTo(200);
    }

    @Test
    void aRequestThatFailsGivesUpItsTurn() throws Exception {
        limit(Map.of("concurrent-requests", 1, "waiting-requests", 0));

        assertThatThrownBy(() -> send(ACME, "/graphql", (request, response) -> {
                    throw new IOException("The client has gone");
                }))
                .isInstanceOf(IOException.class);

        assertThat(status(ACME)).isEqualTo(200);
    }

    @Test
    void aServerWhoseRedisIsSilentIsHealthyAndStillCounts() throws Exception {
        Api owner = StrainedServer.organization().owner();
        byte[] large = new byte[8 << 20];

        Stream.generate(() -> owner.graphql(Map.of("query", "{ __typename }")))
                .limit(20 * StrainedServer.RATE)
                .takeWhile(response -> response.status() == 200)
                .forEach(Api::data);
        // A token may have come back since.
        Api.Response refused = Tenant.soon()
                .until(() -> owner.upload("project=acme/shop&sha=c1", large), upload -> upload.status() == 429);

        assertThat(refused.error()).contains("rate limit of " + StrainedServer.RATE + " requests a minute");
        assertThat(StrainedServer.organization().owner().query("{ __typename }"))
                .isNotEmpty();
        HttpRequest health = HttpRequest.newBuilder(owner.server().resolve("/actuator/health"))
                .header("Authorization", "Bearer " + owner.token())
                .build();
        assertThat(HttpClient.newHttpClient()
                        .send(health, HttpResponse.BodyHandlers.ofString())
                        .body())
                .contains("\"status\":\"UP\"");
    }
}
