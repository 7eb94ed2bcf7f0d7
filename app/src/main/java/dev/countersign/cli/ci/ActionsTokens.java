package dev.countersign.cli.ci;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

/** Asks GitHub Actions for the running job's OIDC token. */
final class ActionsTokens {
    private static final String URL = "ACTIONS_ID_TOKEN_REQUEST_URL";
    private static final String SECRET = "ACTIONS_ID_TOKEN_REQUEST_TOKEN";
    private static final Duration TIMEOUT = Duration.ofSeconds(20);

    private ActionsTokens() {}

    /** Empty if the job may not have one, as in a pull request from a fork. */
    static Optional<String> request(Map<String, String> variables, String audience) {
        String url = CiJob.first(variables.get(URL));
        String secret = CiJob.first(variables.get(SECRET));
        if (url == null || secret == null) {
            return Optional.empty();
        }
        try {
            HttpRequest request = HttpRequest.newBuilder(URI.create(
                            url + (url.contains("?") ? "&" : "?") + "audience=" + URLEncoder.encode(audience, UTF_8)))
                    .timeout(TIMEOUT)
                    .header("Authorization", "Bearer " + secret)
                    .build();
            HttpResponse<byte[]> response =
                    HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofByteArray());
            String token = response.statusCode() == 200
                    ? new JsonMapper().readTree(response.body()).path("value").asString("")
                    : "";
            if (token.isEmpty()) {
                throw new ServerException(
                        "GitHub Actions answered " + response.statusCode() + ", and gave no OIDC token.", false, null);
            }
            return Optional.of(token);
        } catch (IOException | JacksonException | IllegalArgumentException e) {
            // Their messages could quote the request's secret or the token.
            throw new ServerException(
                    "GitHub Actions gave no OIDC token: " + e.getClass().getSimpleName(), false, null);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new ServerException("Interrupted.", false, e);
        }
    }
}
