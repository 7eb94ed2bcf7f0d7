package dev.countersign.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.net.HttpCookie;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.web.util.HtmlUtils;

/** A browser that runs no script, and follows no redirect. */
final class Visitor {
    private static final Pattern FORM_TOKEN = Pattern.compile("name=\"_csrf\" value=\"([^\"]+)\"");

    private final Api http = new Api(TestServer.url(), null);
    private final String base;
    final Map<String, String> cookies = new HashMap<>();
    String formToken = "";

    record Answer(int status, String location, String html, HttpResponse<byte[]> response) {
        String text() {
            return HtmlUtils.htmlUnescape(html.replaceAll("(?s)<div id=\"notices\".*?</div>|<[^>]*>", ""))
                    .replaceAll("\\s+", " ");
        }

        @Override
        public String toString() {
            return status + " " + text();
        }
    }

    Visitor(Tenant tenant) {
        base = "/o/" + tenant.slug();
    }

    static Visitor of(Tenant tenant, Api api) {
        Visitor visitor = new Visitor(tenant);
        assertThat(visitor.logIn(api.token()).status()).isEqualTo(303);
        visitor.get("/login");
        return visitor;
    }

    Answer logIn(String token) {
        get("/login");
        return post("/login", Map.of("token", token));
    }

    Answer get(String path) {
        return send("GET", path, "");
    }

    Answer post(String path, Map<String, String> fields) {
        return send(
                "POST",
                path,
                "_csrf=" + formToken
                        + fields.entrySet().stream()
                                .map(field -> "&" + field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                                .collect(joining()));
    }

    private Answer send(String method, String path, String body) {
        HttpResponse<byte[]> response = http.send(
                method,
                base + path,
                body.getBytes(UTF_8),
                "Content-Type",
                "application/x-www-form-urlencoded",
                "Cookie",
                cookies.entrySet().stream().map(Object::toString).collect(joining("; ")));
        response.headers().allValues("Set-Cookie").stream()
                .flatMap(header -> HttpCookie.parse(header).stream())
                .forEach(cookie -> cookies.put(cookie.getName(), cookie.getValue()));
        String html = new String(response.body(), UTF_8);
        FORM_TOKEN.matcher(html).results().findFirst().ifPresent(found -> formToken = found.group(1));
        return new Answer(
                response.statusCode(),
                response.headers().firstValue("Location").orElse("").replace(base, "~"),
                html,
                response);
    }
}
