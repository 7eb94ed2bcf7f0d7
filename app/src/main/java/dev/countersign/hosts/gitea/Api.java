package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.platform.http.AddressRefusedException;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.http.OutboundResponse;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Sends calls with the connection's token, and words their failures. */
final class Api {
    private static final int MAX_ANSWER_BYTES = 32 * 1024 * 1024;
    private static final int MAX_QUOTED = 200;
    // After a query or a fragment, our path would no longer be the path.
    private static final Pattern PLAIN_URL = Pattern.compile("(?i)https?://[^/?#@]+/[^?#]*");

    /** @param total the header {@code X-Total-Count}, or -1 without one */
    record Listing(List<Json> items, long total) {}

    private final OutboundHttp http;
    private final URI baseUrl;
    private final String token;

    Api(OutboundHttp http, URI baseUrl, String token) {
        this.http = http;
        this.baseUrl = baseUrl;
        this.token = token.strip();
    }

    /** Without its last slash, ready for a path. */
    static String frontPage(URI baseUrl) {
        String page = baseUrl.toString().replaceFirst("/+$", "");
        if (!PLAIN_URL.matcher(page + "/").matches()) {
            throw new HostException(
                    Reason.REFUSED,
                    "The connection's URL must be http or https, without a user name, query or fragment.",
                    null);
        }
        return page;
    }

    Json json(Call call) {
        return parse(call, succeed(call, MAX_ANSWER_BYTES));
    }

    /** Empty when Gitea says "not found", as it also does for what the account may not see. */
    Optional<Json> find(Call call) {
        OutboundResponse response = send(call, MAX_ANSWER_BYTES);
        // A bare 404 comes from a proxy or a wrong address, and proves nothing.
        if (response.status() == 204
                || (response.status() == 404 && !explanation(response).isEmpty())) {
            return Optional.empty();
        }
        return Optional.of(parse(call, checked(call, response)));
    }

    Listing listing(Call call) {
        OutboundResponse response = succeed(call, MAX_ANSWER_BYTES);
        String total = response.header("X-Total-Count");
        return new Listing(
                parse(call, response).list(), total != null && total.matches("\\d{1,18}") ? Long.parseLong(total) : -1);
    }

    OutboundResponse succeed(Call call, int maxBytes) {
        return checked(call, send(call, maxBytes));
    }

    private OutboundResponse send(Call call, int maxBytes) {
        URI uri = URI.create(frontPage(baseUrl) + "/api/v1" + call.path());
        var headers = Map.of("Authorization", "token " + token, "Accept", "application/json");
        String body = call.body() == null ? null : Json.MAPPER.writeValueAsString(call.body());
        try {
            return http.send(new OutboundRequest(call.method(), uri, headers, body, maxBytes));
        } catch (AddressRefusedException e) {
            throw new HostException(Reason.ADDRESS_REFUSED, call + " was not sent. " + e.getMessage(), e);
        } catch (IOException e) {
            throw new HostException(Reason.UNAVAILABLE, "Gitea did not answer " + call + ": " + quote(e.toString()), e);
        }
    }

    private OutboundResponse checked(Call call, OutboundResponse response) {
        int status = response.status();
        if (status / 100 == 2) {
            return response;
        }
        String explanation = explanation(response);
        String failed = "Gitea answered " + status + " to " + call
                + (explanation.isEmpty() ? "" : " (" + explanation + ")") + ".";
        if (status == 401) {
            throw new HostException(Reason.UNAUTHENTICATED, failed + " The token is wrong or was revoked.", null);
        }
        if (status >= 500 || status == 408 || status == 429) {
            throw new HostException(Reason.UNAVAILABLE, failed, null);
        }
        throw new HostException(Reason.REFUSED, failed + advice(call, status, !explanation.isEmpty()), null);
    }

    private static String advice(Call call, int status, boolean fromGitea) {
        if (status / 100 == 3) {
            return " Redirects are not followed: the name has changed, or the connection's URL is not Gitea's own.";
        }
        return switch (status) {
            case 403 -> " The call needs " + call.need().words() + ".";
            case 404 ->
                fromGitea
                        ? " It is gone, or hidden: the call needs "
                                + call.need().words() + "."
                        : " Check that the connection's URL is Gitea's front page.";
            case 423 -> " The repository is archived.";
            default -> "";
        };
    }

    private String explanation(OutboundResponse response) {
        try {
            JsonNode message = Json.MAPPER.readTree(response.body()).path("message");
            return message.isString() ? quote(message.stringValue()) : "";
        } catch (JacksonException notFromGitea) {
            return "";
        }
    }

    private String quote(String text) {
        String safe = token.isEmpty() ? text : text.replace(token, "[token]");
        return shorten(safe, MAX_QUOTED).replaceAll("\\p{C}", " ");
    }

    static String shorten(String text, int codePoints) {
        return text.codePointCount(0, text.length()) <= codePoints
                ? text
                : text.substring(0, text.offsetByCodePoints(0, codePoints - 1)) + "…";
    }

    private static Json parse(Call call, OutboundResponse response) {
        Function<String, RuntimeException> complaint = problem ->
                new HostException(Reason.UNAVAILABLE, "Gitea's answer to " + call + " " + problem + ".", null);
        if (response.cut()) {
            throw complaint.apply("is longer than " + MAX_ANSWER_BYTES + " bytes");
        }
        return Json.parse(response.body(), complaint);
    }
}
