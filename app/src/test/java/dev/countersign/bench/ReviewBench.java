package dev.countersign.bench;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpExchange;
import dev.countersign.hosts.gitea.Relay;
import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.GiteaImport;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;

@Command(
        name = "ops/bench review",
        description =
                "Measures the way from a review on a real Gitea to its status. Exits with 1 if the target is missed.")
public final class ReviewBench extends Benchmark {
    private static final int WARM_UP_REVIEWS = 100;
    private static final int REVIEWS = 40;
    private static final int PULL_REQUESTS = 10;

    /** A call that the server has made to Gitea, and when it was answered. */
    private record Call(HttpRequest request, long answered) {
        boolean postsStatus() {
            return request.method().equals("POST") && request.uri().getPath().contains("/statuses/");
        }
    }

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final BlockingQueue<Call> calls = new LinkedBlockingQueue<>();
    private volatile long delivered;
    private volatile URI server;

    public static void main(String[] arguments) {
        new ReviewBench().run(arguments);
    }

    @Override
    void measure() throws Exception {
        Gitea gitea = Gitea.shared();
        Gitea.User bot = gitea.user("countersign");
        Gitea.User ana = gitea.user("ana");
        String org = gitea.organization(bot, "hosted");
        gitea.team(org, "developers", "write", ana);
        Repo shop = gitea.repository(org, "shop");
        Relay relay = new Relay(gitea.url());
        try (StubServer toGitea = new StubServer(exchange -> {
                    byte[] body = exchange.getRequestBody().readAllBytes();
                    relay.pass(exchange, body, answer -> answer);
                    calls.add(new Call(
                            copy(
                                    exchange,
                                    URI.create("http://127.0.0.1:"
                                            + exchange.getLocalAddress().getPort()),
                                    body),
                            System.nanoTime()));
                });
                StubServer toUs = new StubServer(this::deliver);
                BenchServer started = BenchServer.start(
                        data,
                        Map.of("countersign.public-url", toUs.url().toString(), "countersign.poll-interval", "1d"))) {
            server = started.operator().endpoint();
            Api owner = new Api(
                    URI.create("http://" + server.getAuthority()),
                    BenchServer.organization(started.operator(), "review")
                            .getValue()
                            .token());
            owner.mutate("groupCreate", Map.of("path", "acme"));
            GiteaImport.govern(
                    owner,
                    toGitea.url(),
                    gitea.oauthToken(bot, "write:repository", "write:issue", "write:organization", "read:user"),
                    org,
                    Samples.policy("gate", Samples.ANY_CHANGE, "user_approvers: [" + ana.login() + "]"));
            List<Pull> pulls = IntStream.range(0, PULL_REQUESTS)
                    .mapToObj(index -> {
                        shop.commit(bot, "topic-" + index, index + ".txt", "x");
                        return shop.open(bot, "topic-" + index, "main");
                    })
                    .toList();
            Tenant.soon()
                    .until(() ->
                            pulls.stream().allMatch(pull -> !pull.comments().isEmpty()));

            List<Double> ours = new ArrayList<>();
            List<Double> floors = new ArrayList<>();
            for (int round = 0; round < WARM_UP_REVIEWS + REVIEWS; round++) {
                Pull pull = pulls.get(round % PULL_REQUESTS);
                boolean approves = round / PULL_REQUESTS % 2 == 0;
                awaitQuiet(round == 0 ? 2000 : 120);
                pull.review(ana, approves ? "APPROVED" : "REQUEST_CHANGES");
                List<Call> needed = untilStatus();
                ours.add((needed.get(needed.size() - 1).answered() - delivered) / 1e6);
                Round.check(
                        shop.statuses(pull.head())
                                .get("countersign: main")
                                .state()
                                .equals(approves ? "success" : "pending"),
                        "the status follows the review");
                awaitQuiet(120);
                floors.add(repeat(needed));
            }
            double measured = median(ours.subList(WARM_UP_REVIEWS, ours.size()));
            double floor = median(floors.subList(WARM_UP_REVIEWS, floors.size()));
            System.out.printf(
                    "%nFrom a review's webhook to its status  %6.1f ms%nThe same calls to Gitea, bare          %6.1f ms%nRatio %.2f, against 2: %s%n",
                    measured, floor, measured / floor, verdict(measured <= 2 * floor));
        }
    }

    private void deliver(HttpExchange exchange) throws IOException {
        if (exchange.getRequestHeaders().getFirst("X-Gitea-Event-Type").startsWith("pull_request_review")) {
            delivered = System.nanoTime();
        }
        exchange.sendResponseHeaders(
                http.sendAsync(
                                copy(exchange, server, exchange.getRequestBody().readAllBytes()),
                                HttpResponse.BodyHandlers.discarding())
                        .join()
                        .statusCode(),
                -1);
    }

    private static HttpRequest copy(HttpExchange exchange, URI to, byte[] body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(to.resolve(exchange.getRequestURI()))
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body));
        exchange.getRequestHeaders().forEach((name, values) -> {
            if (name.matches("(?i)x-gitea-.*|content-type|authorization")) {
                request.header(name, values.get(0));
            }
        });
        return request.build();
    }

    private void awaitQuiet(int millis) throws InterruptedException {
        while (calls.poll(millis, TimeUnit.MILLISECONDS) != null) {
            calls.clear();
        }
    }

    private List<Call> untilStatus() throws InterruptedException {
        List<Call> made = new ArrayList<>();
        do {
            made.add(requireNonNull(calls.poll(1, TimeUnit.MINUTES), "No status came"));
        } while (!made.get(made.size() - 1).postsStatus());
        return made;
    }

    /** Only the three that it needs, whatever else the server has asked: the pull request, its reviews and the status. */
    private double repeat(List<Call> made) throws IOException, InterruptedException {
        Map<String, HttpRequest> needed = new LinkedHashMap<>();
        made.stream()
                .filter(call ->
                        call.postsStatus() || call.request().uri().getPath().matches(".*/pulls/\\d+(/reviews)?"))
                .forEach(call -> needed.putIfAbsent(call.request().uri().getPath(), call.request()));
        Round.check(needed.size() == 3, "a review takes three calls: " + needed.keySet());
        long start = System.nanoTime();
        for (HttpRequest request : needed.values()) {
            Round.check(
                    http.send(request, HttpResponse.BodyHandlers.ofByteArray()).statusCode() / 100 == 2,
                    "Gitea takes the call again");
        }
        return millisSince(start);
    }
}
