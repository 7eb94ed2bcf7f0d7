package dev.countersign.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jooq.JSON;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A client of the HTTP API with one token. */
public record Api(URI server, String token) {
    private static final JsonMapper JSON = new JsonMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public record Response(int status, String text) {
        public JsonNode json() {
            return JSON.readTree(text);
        }

        public String error() {
            return json().at("/errors/0/message").asString();
        }
    }

    public static Api operator() {
        return new Api(TestServer.url(), TestServer.OPERATOR_TOKEN);
    }

    /** A client with a new token that this one issues, for these inputs of {@code accessTokenCreate}. */
    public Api token(Map<String, ?> input) {
        Map<String, Object> named = new HashMap<>(input);
        named.put("name", "test");
        return new Api(
                server, mutate("accessTokenCreate", named, "token").get("token").asString());
    }

    public Response get(String path) {
        return text(send("GET", path, new byte[0]));
    }

    public Response post(String path, byte[] body, String... headers) {
        return text(send("POST", path, body, headers));
    }

    private static Response text(HttpResponse<byte[]> response) {
        return new Response(response.statusCode(), new String(response.body(), UTF_8));
    }

    /** Headers come as name and value in turn. */
    public HttpResponse<byte[]> send(String method, String path, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(server + path))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        if (token != null) {
            request.header("Authorization", "Bearer " + token);
        }
        try {
            return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    public Response graphql(Map<String, ?> request) {
        return post("/graphql", JSON.writeValueAsBytes(request), "Content-Type", "application/json");
    }

    /** The data of a request that has to succeed. */
    public JsonNode query(String document) {
        return data(graphql(Map.of("query", document)));
    }

    public static JsonNode data(Response response) {
        assertThat(response.json().has("errors"))
                .as("errors in %s", response.text())
                .isFalse();
        return response.json().get("data");
    }

    /** The payload of a mutation that has to take effect. */
    public JsonNode mutate(String name, Map<String, ?> input, String selection) {
        JsonNode payload = data(attempt(name, input, selection)).get(name);
        assertThat(texts(payload.get("errors"))).as("errors of %s", name).isEmpty();
        return payload;
    }

    public JsonNode mutate(String name, Map<String, ?> input) {
        return mutate(name, input, "");
    }

    /** The first error of a mutation that has to be refused, as {@code CODE: message}. */
    public String refusal(String name, Map<String, ?> input) {
        JsonNode errors = data(attempt(name, input, "errorDetails { code message }"))
                .get(name)
                .get("errorDetails");
        assertThat(errors).as("errors of %s", name).isNotEmpty();
        return errors.at("/0/code").asString() + ": " + errors.at("/0/message").asString();
    }

    /** Whether the mutation ends in the one error that stands for "missing or forbidden". */
    public boolean isDenied(String name, Map<String, ?> input) {
        JsonNode answer = attempt(name, input, "").json();
        return answer.at("/errors/0/extensions/classification").asString("").equals("NOT_FOUND")
                && answer.at("/data/" + name).isNull();
    }

    public Response attempt(String name, Map<String, ?> input, String selection) {
        String type = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Input";
        return graphql(Map.of(
                "query",
                "mutation($input: " + type + "!) { " + name + "(input: $input) { errors " + selection + " } }",
                "variables",
                Map.of("input", input)));
    }

    /** As curl sends a file by default: with the content type of a form. */
    public Response upload(String query, byte[] report) {
        return post("/api/v1/scan-reports?" + query, report, "Content-Type", "application/x-www-form-urlencoded");
    }

    /** Further parameters are written {@code name=value}. */
    public void uploadOk(String project, String sha, byte[] report, String... parameters) {
        Response response = upload("project=" + project + "&sha=" + sha + "&" + String.join("&", parameters), report);
        assertThat(response.status()).as(response.text()).isEqualTo(201);
    }

    public static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asString).toList();
    }

    /** What the pointer, such as {@code /user/name}, leads to in each item. */
    public static List<String> each(JsonNode list, String pointer) {
        return list.valueStream().map(item -> item.at(pointer).asString()).toList();
    }
}
