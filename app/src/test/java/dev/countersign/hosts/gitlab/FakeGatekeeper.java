package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;

/** What comes before every route of the API: the token, its scope and the rate limit. */
final class FakeGatekeeper implements FakeServer.Filter {
    private static final int LIMIT = 1_000_000;
    private static final int WINDOW_SECONDS = 60;

    private final FakeSite site;
    int callsLeft = LIMIT;

    /** Users and members have limits of their own, beside that on all calls. */
    int userCallsLeft = 300;

    int memberCallsLeft = LIMIT;

    FakeGatekeeper(FakeSite site) {
        this.site = site;
    }

    @Override
    public Response around(Request request, Function<Request, Response> routes) {
        return site.get(() -> request.path().startsWith("/api/") ? admit(request, routes) : routes.apply(request));
    }

    FakeSite.Token token(Request request) {
        FakeSite.Token token =
                site.tokens.get(String.valueOf(request.header("Authorization")).replaceFirst("^Bearer ", ""));
        if (token == null) {
            throw refusal(401, "401 Unauthorized");
        }
        return token;
    }

    private Response admit(Request request, Function<Request, Response> routes) {
        String scope = token(request).scope();
        boolean reads = request.method().equals("GET") || request.path().equals("/api/graphql");
        if (!(scope.equals("api")
                || (reads && (scope.equals("read_api") || request.path().startsWith("/api/v4/user"))))) {
            return Response.json(403, object("error", "insufficient_scope", "scope", "api"));
        }
        if (request.path().startsWith("/api/v4/users") && userCallsLeft-- <= 0) {
            return tooOften(600);
        }
        if (request.path().matches(".*/members(/all.*)?") && memberCallsLeft-- <= 0) {
            return tooOften(WINDOW_SECONDS);
        }
        Response response;
        if (callsLeft == 0) {
            response = new Response(429, Map.of("Content-Type", "text/plain"), "Retry later\n".getBytes(UTF_8))
                    .with("Retry-After", WINDOW_SECONDS);
        } else {
            callsLeft--;
            response = routes.apply(request);
        }
        return response.with("RateLimit-Limit", LIMIT)
                .with("RateLimit-Remaining", callsLeft)
                .with("RateLimit-Reset", Instant.now().getEpochSecond() + WINDOW_SECONDS);
    }

    private static Response tooOften(int seconds) {
        return Response.json(
                        429,
                        object(
                                "message",
                                object("error", "This endpoint has been requested too many times. Try again later.")))
                .with("Retry-After", seconds);
    }
}
