package dev.countersign.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.HttpCookie;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.web.util.HtmlUtils;
import org.springframework.web.util.UriComponentsBuilder;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** One user's visit to Gitea's web pages. It follows no redirect. */
final class GiteaBrowser {
    private static final Pattern HIDDEN_FIELD =
            Pattern.compile("<input type=\"hidden\" name=\"([^\"]+)\" value=\"([^\"]*)\"");

    private final HttpClient http;
    private final URI gitea;
    private final Map<String, String> cookies = new HashMap<>();

    GiteaBrowser(HttpClient http, URI gitea, String login, String password) {
        this.http = http;
        this.gitea = gitea;
        HttpResponse<String> form = send(HttpRequest.newBuilder(gitea.resolve("/user/login")));
        redirect(submit(form, "/user/login", Map.of("user_name", login, "password", password)));
    }

    URI authorize(URI authorizationUrl) {
        HttpResponse<String> page = send(HttpRequest.newBuilder(authorizationUrl));
        boolean asksForConsent = page.statusCode() == 200;
        return redirect(asksForConsent ? submit(page, "/login/oauth/grant", Map.of("granted", "true")) : page);
    }

    /** The answer of the token endpoint. */
    JsonNode tokens(Gitea.Application application, String scope) {
        String callback = application.redirectUri().toString();
        URI back = authorize(gitea.resolve("/login/oauth/authorize?"
                + encode(Map.of(
                        "response_type",
                        "code",
                        "client_id",
                        application.clientId(),
                        "redirect_uri",
                        callback,
                        "scope",
                        scope,
                        "state",
                        "unused"))));
        String code =
                UriComponentsBuilder.fromUri(back).build().getQueryParams().getFirst("code");
        HttpResponse<String> tokens = post(
                "/login/oauth/access_token",
                Map.of(
                        "grant_type",
                        "authorization_code",
                        "client_id",
                        application.clientId(),
                        "client_secret",
                        application.clientSecret(),
                        "redirect_uri",
                        callback,
                        "code",
                        code));
        return JsonMapper.shared().readTree(tokens.body());
    }

    private HttpResponse<String> submit(HttpResponse<String> page, String action, Map<String, String> entered) {
        Map<String, String> fields = new HashMap<>(entered);
        HIDDEN_FIELD
                .matcher(page.body())
                .results()
                .forEach(field -> fields.putIfAbsent(field.group(1), HtmlUtils.htmlUnescape(field.group(2))));
        return post(action, fields);
    }

    private HttpResponse<String> post(String path, Map<String, String> fields) {
        return send(HttpRequest.newBuilder(gitea.resolve(path))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString(encode(fields))));
    }

    private HttpResponse<String> send(HttpRequest.Builder request) {
        if (!cookies.isEmpty()) {
            request.header("Cookie", String.join("; ", cookies.values()));
        }
        var response = http.sendAsync(
                        request.timeout(Duration.ofMinutes(1)).build(), HttpResponse.BodyHandlers.ofString())
                .join();
        response.headers().allValues("Set-Cookie").stream()
                .flatMap(header -> HttpCookie.parse(header).stream())
                .forEach(cookie -> cookies.put(cookie.getName(), cookie.getName() + "=" + cookie.getValue()));
        return response;
    }

    private static URI redirect(HttpResponse<String> response) {
        return response.headers()
                .firstValue("Location")
                .map(response.uri()::resolve)
                .orElseThrow(() -> new AssertionError(response + " is no redirect:\n" + response.body()));
    }

    private static String encode(Map<String, String> fields) {
        return fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(joining("&"));
    }
}
