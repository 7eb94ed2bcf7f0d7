package dev.countersign.bench;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import org.jooq.JSON;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** GraphQL over HTTP. The benchmark runs on the product's jar, which lacks what the tests' own client needs. */
record Client(URI endpoint, String token) {
    private static final JsonMapper JSON = new JsonMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    JsonNode mutate(String name, Map<String, ?> input, String selection) throws IOException, InterruptedException {
        String type = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Input";
        JsonNode payload = send(
                        "mutation($input: " + type + "!) { " + name + "(input: $input) { errors " + selection + " } }",
                        Map.of("input", input))
                .get(name);
        if (!payload.get("errors").isEmpty()) {
            throw new IllegalStateException(name + " was refused: " + payload.get("errors"));
        }
        return payload;
    }

    JsonNode send(String document, Map<String, ?> variables) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(endpoint)
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofByteArray(
                        JSON.writeValueAsBytes(Map.of("query", document, "variables", variables))))
                .build();
        JsonNode answer = JSON.readTree(
                HTTP.send(request, HttpResponse.BodyHandlers.ofByteArray()).body());
        if (answer.has("errors")) {
            throw new IllegalStateException(answer.toString());
        }
        return answer.get("data");
    }
}
