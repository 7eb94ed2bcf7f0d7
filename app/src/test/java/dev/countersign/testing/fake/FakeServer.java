package dev.countersign.testing.fake;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import dev.countersign.platform.Hashes;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jooq.JSON;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The HTTP side of a fake host, on loopback: routes, entity tags, a record of calls, and faults on demand. */
public final class FakeServer implements AutoCloseable {
    public static final JsonMapper JSON = new JsonMapper();

    /**
     * One request.
     *
     * @param path still encoded
     * @param query the values of a repeated parameter are joined by commas
     * @param variables what the route's groups matched, decoded
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Request(
            String method,
            String path,
            Map<String, String> query,
            Headers headers,
            byte[] body,
            List<String> variables) {
        public String header(String name) {
            return headers.getFirst(name);
        }

        public JsonNode json() {
            return JSON.readTree(body);
        }

        /** Counted from 0. */
        public String variable(int index) {
            return variables.get(index);
        }
    }

    @SuppressWarnings("ArrayRecordComponent")
    public record Response(int status, Map<String, String> headers, byte[] body) {
        public static Response json(int status, Object value) {
            return new Response(status, Map.of("Content-Type", "application/json"), JSON.writeValueAsBytes(value));
        }

        public static Response empty(int status) {
            return new Response(status, Map.of(), new byte[0]);
        }

        public Response with(String header, Object value) {
            Map<String, String> more = new HashMap<>(headers);
            more.put(header, value.toString());
            return new Response(status, more, body);
        }
    }

    /** Ends a handler early, with this answer. */
    public static final class Refusal extends RuntimeException {
        private final transient Response response;

        public Refusal(Response response) {
            this.response = response;
        }
    }

    /** A request that was answered. */
    public record Exchange(String method, String path, int status) {
        public boolean isRead() {
            return method.equals("GET");
        }
    }

    /** What a host does around every route, such as checking the credential and counting. */
    public interface Filter {
        Response around(Request request, Function<Request, Response> routes);
    }

    private record Route(String method, Pattern path, Function<Request, Response> handler) {}

    private final List<Route> routes = new CopyOnWriteArrayList<>();
    private final List<Exchange> exchanges = new CopyOnWriteArrayList<>();
    private final List<Throwable> faults = new CopyOnWriteArrayList<>();
    private final Filter filter;
    private final StubServer server;
    private volatile Function<Request, Response> interference = request -> null;

    public FakeServer(Filter filter) {
        this.filter = filter;
        try {
            server = new StubServer(this::serve);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public URI url() {
        return server.url();
    }

    /** The path is a regular expression over the encoded path. The first route that matches answers. */
    public void route(String method, String path, Function<Request, Response> handler) {
        routes.add(new Route(method, Pattern.compile(path), handler));
    }

    /** From now on this sees each request first. It may wait, and answers in the host's place unless it returns null. */
    public void interfere(Function<Request, Response> answer) {
        interference = answer;
    }

    public void behave() {
        interfere(request -> null);
    }

    /** Those since the last {@link #forget}, oldest first. */
    public List<Exchange> exchanges() {
        return List.copyOf(exchanges);
    }

    public void forget() {
        exchanges.clear();
    }

    /** Fails if a handler threw, or a request had no route. */
    public void assertSound() {
        List<Throwable> found = List.copyOf(faults);
        faults.clear();
        if (!found.isEmpty()) {
            throw new AssertionError(
                    "The fake host met " + found.size() + " faults, first: " + found.get(0), found.get(0));
        }
    }

    @Override
    public void close() {
        server.close();
    }

    private void serve(HttpExchange exchange) throws IOException {
        URI uri = exchange.getRequestURI();
        Map<String, String> query = new LinkedHashMap<>();
        if (uri.getRawQuery() != null) {
            Stream.of(uri.getRawQuery().split("&", -1))
                    .map(pair -> pair.split("=", 2))
                    .forEach(pair -> query.merge(
                            URLDecoder.decode(pair[0], UTF_8),
                            pair.length < 2 ? "" : URLDecoder.decode(pair[1], UTF_8),
                            (first, next) -> first + "," + next));
        }
        Request request = new Request(
                exchange.getRequestMethod(),
                uri.getRawPath(),
                query,
                exchange.getRequestHeaders(),
                exchange.getRequestBody().readAllBytes(),
                List.of());
        Response response;
        try {
            response = Optional.ofNullable(interference.apply(request))
                    .orElseGet(() -> filter.around(request, this::dispatch));
        } catch (Refusal refusal) {
            response = refusal.response;
        } catch (RuntimeException | AssertionError e) {
            faults.add(e);
            response = Response.json(500, Map.of("message", "The fake failed: " + e));
        }
        exchanges.add(new Exchange(request.method(), request.path(), response.status()));
        response.headers().forEach(exchange.getResponseHeaders()::set);
        exchange.sendResponseHeaders(response.status(), response.body().length == 0 ? -1 : response.body().length);
        exchange.getResponseBody().write(response.body());
    }

    private Response dispatch(Request request) {
        for (Route route : routes) {
            Matcher match = route.path().matcher(request.path());
            if (route.method().equals(request.method()) && match.matches()) {
                List<String> variables = IntStream.rangeClosed(1, match.groupCount())
                        .mapToObj(group -> URLDecoder.decode(match.group(group).replace("+", "%2B"), UTF_8))
                        .toList();
                try {
                    return conditional(
                            request,
                            route.handler()
                                    .apply(new Request(
                                            request.method(),
                                            request.path(),
                                            request.query(),
                                            request.headers(),
                                            request.body(),
                                            variables)));
                } catch (Refusal refusal) {
                    return refusal.response;
                }
            }
        }
        throw new AssertionError("No route for " + request.method() + " " + request.path());
    }

    /** The tag depends on the body and, as on GitHub, on the token. A 304 repeats no other header. */
    private static Response conditional(Request request, Response response) {
        if (!request.method().equals("GET") || response.status() != 200) {
            return response;
        }
        String tag =
                "W/\"" + Hashes.sha256(request.header("Authorization") + " " + Hashes.sha256(response.body())) + "\"";
        return (tag.equals(request.header("If-None-Match")) ? Response.empty(304) : response).with("ETag", tag);
    }
}
