package dev.countersign.hosts.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.StatusContext;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What every adapter gets from the shared client. */
class ApiTest {
    private static final Call LIST = Call.get("/items", () -> "a right");

    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));
    private final Transport transport = new Transport(http);
    private final FakeServer server = new FakeServer((request, routes) -> routes.apply(request));
    private final List<String> told = new ArrayList<>();
    private final List<Integer> items =
            new CopyOnWriteArrayList<>(IntStream.range(0, 100).boxed().toList());
    private Runnable afterFirstPage = () -> {};

    ApiTest() {
        server.route("GET", "/items", request -> {
            int page = Integer.parseInt(request.query().getOrDefault("page", "1"));
            Response response = Response.json(
                    200,
                    items.stream()
                            .skip((page - 1) * 100L)
                            .limit(100)
                            .map(id -> Map.of("id", id))
                            .toList());
            boolean more = items.size() > page * 100;
            if (page == 1) {
                afterFirstPage.run();
            }
            return more
                    ? response.with("Link", "<https://elsewhere.invalid/items?page=" + (page + 1) + ">; rel=\"next\"")
                    : response;
        });
    }

    @AfterEach
    void stop() {
        server.close();
        http.close();
        server.assertSound();
    }

    @Test
    void aRememberedFullPageDoesNotHideWhatWasAddedBehindIt() {
        assertThat(ids(api("one"))).hasSize(100);
        items.add(100);
        server.forget();

        assertThat(ids(api("one"))).hasSize(101);
        assertThat(server.exchanges().get(0).status()).isEqualTo(304);
    }

    @Test
    void aDeletionBetweenTwoPagesHidesNothing() {
        items.addAll(List.of(100, 101));
        afterFirstPage = () -> items.remove(Integer.valueOf(0));

        assertThat(ids(api("one"))).hasSize(101).contains("100");
    }

    @Test
    void aListThatNeverHoldsStillOrIsTooLongIsNotReturnedInPart() {
        items.add(100);
        assertThat(LinkedPages.upTo(api("one"), LIST, null, 100)).isEmpty();

        afterFirstPage = () -> items.add(0, items.size());
        assertThatThrownBy(() -> ids(api("one"))).hasMessageContaining("could not be read whole");
    }

    @Test
    void oneCredentialsAnswerIsNeverAnothers() {
        api("one").json(LIST);
        api("two").json(LIST);
        api("one").json(LIST);

        assertThat(server.exchanges()).extracting(FakeServer.Exchange::status).containsExactly(200, 200, 304);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            429 | Retry-After=7                                   | ''                   | 7
            429 | RateLimit-Remaining=0 RateLimit-Reset=+90       | ''                   | 90
            403 | X-RateLimit-Remaining=0 X-RateLimit-Reset=+90   | ''                   | 90
            403 | Retry-After=7 X-RateLimit-Reset=+90             | ''                   | 7
            403 | X-RateLimit-Remaining=9 X-RateLimit-Reset=+90   | secondary rate limit | 60
            429 | Retry-After=99999999                            | ''                   | 3600
            429 | Retry-After=soon                                | ''                   | 60
            """)
    void aRefusalForTheRateSaysHowLongToWait(int status, String headers, String message, long seconds) {
        server.interfere(request -> with(Response.json(status, Map.of("message", message)), headers));

        HostException failure = assertThatExceptionOfType(HostException.class)
                .isThrownBy(() -> api("one").json(LIST))
                .actual();

        assertThat(failure.reason()).isEqualTo(HostException.Reason.RATE_LIMITED);
        assertThat(failure.retryAfter().toSeconds()).isBetween(seconds - 5, seconds);
        assertThat(told).containsExactly("exhausted");
    }

    @Test
    void theBudgetIsToldOnlyWhenLessThanAFifthIsLeft() {
        for (int left : List.of(1000, 999)) {
            server.interfere(request -> with(
                    Response.json(200, List.of()),
                    "X-RateLimit-Limit=5000 X-RateLimit-Reset=+90 X-RateLimit-Remaining=" + left));
            api("one").json(LIST);
        }

        assertThat(told).containsExactly("low");
    }

    @Test
    void aDownloadIsBoundedAndItsRedirectGetsNoCredential(@TempDir Path folder) throws IOException {
        server.route("GET", "/archive", request -> Response.empty(302).with("Location", "/storage?signed"));
        server.route(
                "GET",
                "/storage",
                request -> new Response(
                        request.header("Authorization") == null ? 200 : 400, Map.of(), "0123456789".getBytes(UTF_8)));
        Call archive = Call.get("/archive", LIST.need());
        Path file = folder.resolve("archive");

        assertThat(api("one").download(archive, file, 10).cut()).isFalse();
        assertThat(Files.readString(file)).isEqualTo("0123456789");
        assertThat(api("one").download(archive, file, 9).cut()).isTrue();
    }

    private static Response with(Response response, String headers) {
        Response result = response;
        for (String header : headers.split(" ", -1)) {
            String[] parts = header.split("=", 2);
            result = result.with(
                    parts[0],
                    parts[1].startsWith("+") ? Instant.now().getEpochSecond() + Long.parseLong(parts[1]) : parts[1]);
        }
        return result;
    }

    private static List<String> ids(Api api) {
        return LinkedPages.whole(api, LIST, null, Json::id).stream()
                .map(Json::id)
                .toList();
    }

    private Api api(String token) {
        HostBudget budget = new HostBudget() {
            @Override
            public void admit(String account, List<Limit> limits) {}

            @Override
            public void exhausted(String account, Duration wait) {
                told.add("exhausted");
            }

            @Override
            public void runningLow(String account, Duration untilReset) {
                told.add("low");
            }
        };
        return new Api(
                transport,
                new HostEndpoint(server.url(), token, null, null, budget, StatusContext.DEFAULT),
                new Manners() {
                    @Override
                    public String product() {
                        return "Host";
                    }

                    @Override
                    public String root() {
                        return server.url().toString();
                    }

                    @Override
                    public String authorization() {
                        return "Bearer " + token;
                    }
                });
    }
}
