package dev.countersign.hosts.rest;

import dev.countersign.platform.http.OutboundResponse;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads what an answer says about rate limits. GitHub's headers start with "X-", and GitLab's do not. */
final class RateLimits {
    private static final Duration WHEN_UNSAID = Duration.ofMinutes(1);
    private static final Duration SHORTEST = Duration.ofSeconds(1);
    /** No host has a longer window, and a wrong header must not stop a connection for days. */
    private static final Duration LONGEST = Duration.ofHours(1);

    private static final int RESERVE_PERCENT = 20;

    private RateLimits() {}

    static boolean isItsHeader(String lowerCaseName) {
        return lowerCaseName.contains("ratelimit") || lowerCaseName.equals("retry-after");
    }

    /** How long to wait, if the answer is a refusal for the rate. GitHub also uses 403 for that. */
    static Optional<Duration> refusal(OutboundResponse response, String explanation) {
        boolean spent = number(response, "Remaining").filter(left -> left == 0).isPresent();
        boolean limited = response.status() == 429
                || (response.status() == 403
                        && (spent
                                || retryAfter(response).isPresent()
                                || explanation.toLowerCase(Locale.ROOT).contains("rate limit")));
        return limited
                ? Optional.of(retryAfter(response)
                        .or(() -> spent ? untilReset(response) : Optional.empty())
                        .orElse(WHEN_UNSAID))
                : Optional.empty();
    }

    /** The time until the allowance is renewed, if only the reserve is left of it. */
    static Optional<Duration> runningLow(OutboundResponse response) {
        return number(response, "Remaining")
                .flatMap(left -> number(response, "Limit").filter(limit -> left * 100 < limit * RESERVE_PERCENT))
                .flatMap(limit -> untilReset(response));
    }

    /** From 0 to 1, if the host says. */
    static Optional<Double> shareUsed(OutboundResponse response) {
        return number(response, "Remaining")
                .flatMap(left -> number(response, "Limit")
                        .filter(limit -> limit > 0 && left <= limit)
                        .map(limit -> 1 - (double) left / limit));
    }

    /** The header holds seconds or a date. */
    static Optional<Duration> retryAfter(OutboundResponse response) {
        String value = response.header("Retry-After");
        return whole(value)
                .map(Duration::ofSeconds)
                .or(() -> date(value).map(then -> Duration.between(hostTime(response), then)))
                .map(RateLimits::bounded);
    }

    private static Optional<Duration> untilReset(OutboundResponse response) {
        return number(response, "Reset")
                .map(then -> bounded(Duration.between(hostTime(response), Instant.ofEpochSecond(then))));
    }

    /** The host's clock, which need not agree with ours. */
    private static Instant hostTime(OutboundResponse response) {
        return date(response.header("Date")).orElseGet(Instant::now);
    }

    private static Duration bounded(Duration wait) {
        return wait.compareTo(SHORTEST) < 0 ? SHORTEST : wait.compareTo(LONGEST) > 0 ? LONGEST : wait;
    }

    private static Optional<Long> number(OutboundResponse response, String name) {
        return whole(response.header("X-RateLimit-" + name)).or(() -> whole(response.header("RateLimit-" + name)));
    }

    private static Optional<Long> whole(@Nullable String value) {
        return Optional.ofNullable(value)
                .map(String::strip)
                .filter(text -> text.matches("[0-9]{1,12}"))
                .map(Long::valueOf);
    }

    private static Optional<Instant> date(@Nullable String value) {
        try {
            return Optional.ofNullable(value)
                    .map(text -> Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text.strip())));
        } catch (DateTimeException notADate) {
            return Optional.empty();
        }
    }
}
