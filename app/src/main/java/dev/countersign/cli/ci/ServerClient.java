package dev.countersign.cli.ci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Calls a Countersign server. Every call here is safe to repeat, so one that fails in passing is tried again. */
final class ServerClient {
    private static final int ATTEMPTS = 3;
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final Duration RATE_LIMIT_PATIENCE = Duration.ofMinutes(2);
    private static final Duration QUERY_TIMEOUT = Duration.ofSeconds(20);
    private static final Duration UPLOAD_TIMEOUT = Duration.ofMinutes(10);

    private final JsonMapper json = new JsonMapper();
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(10))
            .build();
    private final URI base;
    private final String token;

    ServerClient(URI base, String token) {
        this.base = base;
        this.token = token;
    }

    /** Returns the receipt. Parameters that are null are left out. */
    JsonNode upload(Path report, Map<String, @Nullable String> parameters) throws IOException {
        String query = parameters.entrySet().stream()
                .filter(parameter -> parameter.getValue() != null)
                .map(parameter -> parameter.getKey() + "=" + URLEncoder.encode(parameter.getValue(), UTF_8))
                .collect(joining("&"));
        return retrying(request("/api/v1/scan-reports?" + query, "application/octet-stream", UPLOAD_TIMEOUT)
                .POST(HttpRequest.BodyPublishers.ofFile(report))
                .build());
    }

    void updatePipeline(Target target, String status) {
        Map<String, @Nullable String> input = new HashMap<>();
        input.put("projectPath", target.project());
        input.put("sha", target.sha());
        input.put("pipeline", target.pipeline());
        input.put("source", target.pipelineSource());
        input.put("status", status);
        change("pipelineUpdate", input, "");
    }

    /** The payload of a mutation, which may be a refusal. */
    JsonNode mutate(String name, Map<String, ?> input, String selection) {
        String type = Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Input";
        String document =
                "mutation($input: " + type + "!) { payload: " + name + "(input: $input) { errors " + selection + " } }";
        return retrying(graphql(document, Map.of("input", input))).at("/data/payload");
    }

    /** The same, for one that has to take effect. */
    JsonNode change(String name, Map<String, ?> input, String selection) {
        JsonNode payload = mutate(name, input, selection);
        if (!payload.path("errors").isEmpty()) {
            throw new ServerException(payload.at("/errors/0").asString(), false, null);
        }
        return payload;
    }

    /** Waits out a rate limit, and leaves any other failure to the caller. */
    JsonNode query(String document, Map<String, ?> variables) {
        return send(graphql(document, variables)).path("data");
    }

    /** The same, and tries again after a failure in passing. */
    JsonNode queryPatiently(String document, Map<String, ?> variables) {
        return retrying(graphql(document, variables)).path("data");
    }

    /** The nodes of every page of a list, for a document that takes {@code $after}. */
    List<JsonNode> all(String document, Map<String, ?> variables, String pointer, String ifNull) {
        List<JsonNode> nodes = new ArrayList<>();
        Map<String, Object> next = new HashMap<>(variables);
        while (true) {
            JsonNode page = queryPatiently(document, next).at(pointer);
            if (!page.isObject()) {
                throw new ServerException(ifNull, false, null);
            }
            page.path("nodes").forEach(nodes::add);
            if (!page.at("/pageInfo/hasNextPage").asBoolean(false)) {
                return nodes;
            }
            next.put("after", page.at("/pageInfo/endCursor").asString());
        }
    }

    static void pause(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ServerException("Interrupted.", false, e);
        }
    }

    private HttpRequest graphql(String document, Map<String, ?> variables) {
        return request("/graphql", "application/json", QUERY_TIMEOUT)
                .POST(HttpRequest.BodyPublishers.ofByteArray(
                        json.writeValueAsBytes(Map.of("query", document, "variables", variables))))
                .build();
    }

    private HttpRequest.Builder request(String path, String contentType, Duration timeout) {
        return HttpRequest.newBuilder(URI.create(base + path))
                .timeout(timeout)
                .header("Authorization", "Bearer " + token)
                .header("Content-Type", contentType);
    }

    private JsonNode retrying(HttpRequest request) {
        for (int attempt = 1; ; attempt++) {
            try {
                return send(request);
            } catch (ServerException e) {
                if (!e.isPassing() || attempt == ATTEMPTS) {
                    throw e;
                }
                pause(PAUSE.multipliedBy(attempt));
            }
        }
    }

    private JsonNode send(HttpRequest request) {
        HttpResponse<byte[]> response = whenAdmitted(request);
        int status = response.statusCode();
        JsonNode body;
        try {
            body = json.readTree(response.body());
        } catch (JacksonException e) {
            body = json.missingNode();
        }
        boolean passing = status >= 500
                || body.at("/errors/0/extensions/code").asString("").equals("TIME_LIMIT");
        if (body.path("errors").size() > 0) {
            throw new ServerException(body.at("/errors/0/message").asString("Refused."), passing, null);
        }
        if (status / 100 != 2 || !body.isObject()) {
            throw new ServerException(
                    base + " answered " + status + ", and not as Countersign does. Check the address.", passing, null);
        }
        return body;
    }

    /** A request that is answered 429 has done nothing, so it is sent again when the server says. */
    private HttpResponse<byte[]> whenAdmitted(HttpRequest request) {
        Duration waited = Duration.ZERO;
        while (true) {
            HttpResponse<byte[]> response = exchange(request);
            if (response.statusCode() != 429) {
                return response;
            }
            // Jobs that were refused together must not all come back together.
            Duration wait =
                    retryAfter(response).plusMillis(ThreadLocalRandom.current().nextLong(250));
            waited = waited.plus(wait);
            if (waited.compareTo(RATE_LIMIT_PATIENCE) > 0) {
                return response;
            }
            pause(wait);
        }
    }

    private static Duration retryAfter(HttpResponse<?> response) {
        return response.headers()
                .firstValue("Retry-After")
                .filter(seconds -> seconds.matches("[1-9][0-9]{0,8}"))
                .map(seconds -> Duration.ofSeconds(Long.parseLong(seconds)))
                .orElse(PAUSE);
    }

    private HttpResponse<byte[]> exchange(HttpRequest request) {
        try {
            return http.send(request, HttpResponse.BodyHandlers.ofByteArray());
        } catch (IOException e) {
            throw new ServerException(base + " did not answer: " + e, true, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ServerException("Interrupted.", false, e);
        }
    }
}
