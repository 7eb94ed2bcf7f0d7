package dev.countersign.hosts.gitea;

import com.sun.net.httpserver.HttpExchange;
import dev.countersign.hosts.rest.Json;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.function.UnaryOperator;
import tools.jackson.databind.JsonNode;

/** Passes requests on to a Gitea, and its answers back. */
public final class Relay {
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final URI gitea;

    public Relay(URI gitea) {
        this.gitea = gitea;
    }

    public HttpResponse<byte[]> send(HttpExchange exchange, byte[] body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(gitea.toString() + exchange.getRequestURI()))
                .header("Authorization", exchange.getRequestHeaders().getFirst("Authorization"))
                .header("Content-Type", "application/json")
                .method(exchange.getRequestMethod(), HttpRequest.BodyPublishers.ofByteArray(body))
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray()).join();
    }

    /** The edit applies to a successful answer in JSON. */
    public void pass(HttpExchange exchange, byte[] body, UnaryOperator<JsonNode> edit) throws IOException {
        HttpResponse<byte[]> response = send(exchange, body);
        for (String name : List.of("Content-Type", "X-Total-Count", "ETag")) {
            response.headers()
                    .firstValue(name)
                    .ifPresent(value -> exchange.getResponseHeaders().add(name, value));
        }
        byte[] answer = response.body();
        boolean json = response.headers().firstValue("Content-Type").orElse("").contains("json");
        if (json && answer.length > 0 && response.statusCode() / 100 == 2) {
            answer = Json.MAPPER.writeValueAsBytes(edit.apply(Json.MAPPER.readTree(answer)));
        }
        reply(exchange, response.statusCode(), answer);
    }

    static void reply(HttpExchange exchange, int status, byte[] body) throws IOException {
        exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
        if (body.length > 0) {
            exchange.getResponseBody().write(body);
        }
    }
}
