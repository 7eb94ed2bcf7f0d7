package dev.countersign.hosts.rest;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostTexts;
import dev.countersign.platform.http.AddressRefusedException;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.http.OutboundResponse;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.Timer;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Sends calls under one credential and within its budget, and words their failures. */
public final class Api {
    public static final int MAX_ANSWER_BYTES = 32 * 1024 * 1024;

    private static final int MAX_QUOTED = 200;
    private static final int MAX_REDIRECTS = 3;
    // After a query or a fragment, our path would no longer be the path.
    private static final Pattern PLAIN_URL = Pattern.compile("(?i)https?://[^/?#@]+/[^?#]*");

    private interface Exchange {
        OutboundResponse make(OutboundRequest request) throws IOException;
    }

    private final Transport transport;
    private final HostEndpoint endpoint;
    private final Manners manners;
    private volatile String lastSecret = "";
    private volatile @Nullable String lastDate;

    public Api(Transport transport, HostEndpoint endpoint, Manners manners) {
        this.transport = transport;
        this.endpoint = endpoint;
        this.manners = manners;
    }

    /** Without its last slash, ready for a path. */
    public static String frontPage(URI baseUrl) {
        String page = baseUrl.toString().replaceFirst("/+$", "");
        if (!PLAIN_URL.matcher(page + "/").matches()) {
            throw HostException.refused(
                    "The connection's URL must be http or https, without a user name, query or fragment.");
        }
        return page;
    }

    /** Gives the host a moment to catch up with itself. */
    public static void pause(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new HostException(Reason.UNAVAILABLE, "Interrupted while waiting for the host.", e);
        }
    }

    public String product() {
        return manners.product();
    }

    public Json json(Call call) {
        return parse(call, succeed(call, MAX_ANSWER_BYTES));
    }

    /** Empty when the host says "not found", as it also does for what the account may not see. */
    public Optional<Json> find(Call call) {
        OutboundResponse response = send(call, MAX_ANSWER_BYTES);
        return response.status() == 204 || isNotFound(response) ? Optional.empty() : Optional.of(json(call, response));
    }

    /** The body of an answer, which must be a success. */
    public Json json(Call call, OutboundResponse response) {
        return parse(call, checked(call, response));
    }

    /** A bare 404 comes from a proxy or a wrong address, and proves nothing. */
    public boolean isNotFound(OutboundResponse response) {
        return response.status() == 404 && !explanation(response).isEmpty();
    }

    public OutboundResponse succeed(Call call, int maxBytes) {
        return checked(call, send(call, maxBytes));
    }

    /** Returns an answer of any status, but for a refusal for the rate. */
    public OutboundResponse send(Call call, int maxBytes) {
        String credential = endpoint.fingerprint() + manners.account();
        return exchange(call, maxBytes, request -> transport.send(request, credential));
    }

    /**
     * Writes the answer to a file. A redirect leads to storage, which must not see our credential.
     *
     * @return the last answer, which has a body only if it is no success, and is cut if it was longer than allowed
     */
    public OutboundResponse download(Call call, Path file, long maxBytes) {
        return exchange(call, 0, request -> {
            URI at = request.uri();
            OutboundResponse response = transport.http().download(request, file, maxBytes);
            for (int i = 0; i < MAX_REDIRECTS && response.status() / 100 == 3; i++) {
                try {
                    at = at.resolve(new URI(requireNonNullElse(response.header("Location"), "")));
                } catch (URISyntaxException e) {
                    // Its message would quote the address, which is signed.
                    throw new IOException("It redirects to something that is no address");
                }
                response = transport.http().download(new OutboundRequest("GET", at, Map.of(), null, 0), file, maxBytes);
            }
            return response;
        });
    }

    /** Throws unless it is a success. */
    public OutboundResponse checked(Call call, OutboundResponse response) {
        int status = response.status();
        if (status / 100 == 2) {
            return response;
        }
        if (status == 401) {
            throw new HostException(
                    Reason.UNAUTHENTICATED, failed(call, response) + " " + manners.whenUnauthenticated(), null);
        }
        if (status >= 500 || status == 408) {
            throw new HostException(
                    Reason.UNAVAILABLE,
                    failed(call, response),
                    RateLimits.retryAfter(response).orElse(Duration.ZERO),
                    null);
        }
        throw HostException.refused(failed(call, response) + advice(call, response));
    }

    public Json parse(Call call, OutboundResponse response) {
        Function<String, RuntimeException> complaint =
                problem -> HostException.unavailable(product() + "'s answer to " + name(call) + " " + problem + ".");
        if (response.cut()) {
            throw complaint.apply("is longer than " + response.body().length + " bytes");
        }
        return Json.parse(response.body(), complaint);
    }

    /** The host's own words for a failure, fit to be shown. Empty if the answer is not in its form. */
    public String explanation(OutboundResponse response) {
        try {
            JsonNode body = Json.MAPPER.readTree(response.body());
            JsonNode message = body.has("message") ? body.path("message") : body.path("error");
            return message.isString()
                    ? quote(message.stringValue())
                    : message.isContainer() ? quote(message.toString()) : "";
        } catch (JacksonException notFromTheHost) {
            return "";
        }
    }

    /** Null when the host gives no time. Without a readable Date header, the merge is taken for having just happened. */
    public HostMergeRequest.@Nullable MergeTime mergeTime(Json mergedAt) {
        if (mergedAt.isAbsent()) {
            return null;
        }
        Instant at = mergedAt.instant();
        Instant now;
        try {
            now = DateTimeFormatter.RFC_1123_DATE_TIME.parse(requireNonNullElse(lastDate, ""), Instant::from);
        } catch (DateTimeParseException e) {
            now = at;
        }
        return new HostMergeRequest.MergeTime(at, now.isAfter(at) ? Duration.between(at, now) : Duration.ZERO);
    }

    /** For messages. */
    public String name(Call call) {
        return call.method() + " " + manners.root().replaceFirst("^[^/]*//[^/]*", "") + call.pathAlone();
    }

    private OutboundResponse exchange(Call call, int maxBytes, Exchange exchange) {
        HostBudget budget = endpoint.budget();
        budget.admit(manners.account(), manners.limits(call));
        OutboundResponse response = once(call, maxBytes, exchange);
        if (response.status() == 401 && manners.renew()) {
            response = once(call, maxBytes, exchange);
        }
        Optional<Duration> wait =
                response.status() < 400 ? Optional.empty() : RateLimits.refusal(response, explanation(response));
        if (wait.isPresent()) {
            budget.exhausted(manners.account(), wait.get());
            throw new HostException(
                    Reason.RATE_LIMITED, failed(call, response) + " Its rate limit is spent.", wait.get(), null);
        }
        RateLimits.runningLow(response).ifPresent(untilReset -> budget.runningLow(manners.account(), untilReset));
        return response;
    }

    private OutboundResponse once(Call call, int maxBytes, Exchange exchange) {
        URI uri = URI.create(manners.root() + call.path());
        String authorization = manners.authorization();
        lastSecret = authorization.substring(authorization.indexOf(' ') + 1);
        Map<String, String> headers = new HashMap<>(manners.headers());
        if (!authorization.isEmpty()) {
            headers.put("Authorization", authorization);
        }
        if (call.accept() != null) {
            headers.put("Accept", call.accept());
        }
        String body = call.body() == null ? null : Json.MAPPER.writeValueAsString(call.body());
        Timer.Sample timing = Timer.start();
        String answer = "none";
        try {
            OutboundResponse response = exchange.make(new OutboundRequest(call.method(), uri, headers, body, maxBytes));
            lastDate = response.header("Date");
            answer = response.status() == 429 ? "429" : response.status() / 100 + "xx";
            RateLimits.shareUsed(response)
                    .ifPresent(Metrics.summary("countersign.host.budget.used", "host", product())::record);
            return response;
        } catch (AddressRefusedException e) {
            throw new HostException(Reason.ADDRESS_REFUSED, name(call) + " was not sent. " + e.getMessage(), e);
        } catch (IOException e) {
            throw new HostException(
                    Reason.UNAVAILABLE, product() + " did not answer " + name(call) + ": " + quote(e.toString()), e);
        } finally {
            timing.stop(Metrics.timer("countersign.host.calls", "host", product(), "answer", answer));
        }
    }

    private String failed(Call call, OutboundResponse response) {
        String explanation = explanation(response);
        return product() + " answered " + response.status() + " to " + name(call)
                + (explanation.isEmpty() ? "" : " (" + explanation + ")") + ".";
    }

    private String advice(Call call, OutboundResponse response) {
        if (response.status() / 100 == 3) {
            return " Redirects are not followed: the name has changed, or the connection's URL is not " + product()
                    + "'s own.";
        }
        return switch (response.status()) {
            case 403 -> " The call needs " + call.need().words() + ".";
            case 404 ->
                isNotFound(response)
                        ? " It is gone, or hidden: the call needs "
                                + call.need().words() + "."
                        : " Check that the connection's URL is " + product() + "'s front page.";
            case 423 -> " The repository is archived.";
            default -> "";
        };
    }

    private String quote(String text) {
        String safe = lastSecret.isEmpty() ? text : text.replace(lastSecret, "[token]");
        return HostTexts.shorten(safe, MAX_QUOTED).replaceAll("\\p{C}", " ");
    }
}
