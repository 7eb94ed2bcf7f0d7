package dev.countersign.platform.limits;

import dev.countersign.platform.Actor;
import dev.countersign.platform.ApiError;
import dev.countersign.platform.Limits;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.MDC;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Component;
import org.springframework.web.filter.OncePerRequestFilter;

/** Answers 429 to a credential that is past its rate, and to an organization that has too much in flight. */
@Component
@Order(0) // After Spring Security, and before any filter reads the body.
class AdmissionFilter extends OncePerRequestFilter {
    private final RateLimiter rates;
    private final Turns turns;
    private final Limits limits;

    AdmissionFilter(RateLimiter rates, Limits limits) {
        this.rates = rates;
        this.turns = new Turns(limits);
        this.limits = limits;
    }

    /** A host may never send a refused delivery again, and a refused probe would take the replica out of service. */
    @Override
    protected boolean shouldNotFilter(HttpServletRequest request) {
        String path = request.getServletPath();
        return path.startsWith("/webhooks/") || path.startsWith("/actuator/health");
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        Authentication authentication = SecurityContextHolder.getContext().getAuthentication();
        if (authentication == null || !(authentication.getPrincipal() instanceof Actor actor)) {
            chain.doFilter(request, response);
            return;
        }
        Optional<Duration> owed = rates.take(actor.credentialKey());
        if (owed.isPresent()) {
            refuse(
                    response,
                    owed.get(),
                    "This credential is past the rate limit of " + limits.requestsPerMinute() + " requests a minute.");
            return;
        }
        Optional<Turns.Turn> turn = turns.await(actor.organizationId());
        if (turn.isEmpty()) {
            refuse(
                    response,
                    Duration.ZERO,
                    "The organization is at the limit of " + limits.concurrentRequests() + " requests at once.");
            return;
        }
        try (var unused =
                MDC.putCloseable("organization", actor.organizationId().toString())) {
            chain.doFilter(request, response);
        } finally {
            turn.get().end();
        }
    }

    private static void refuse(HttpServletResponse response, Duration wait, String reason) throws IOException {
        long seconds = Math.max(1, wait.plusSeconds(1).minusNanos(1).toSeconds());
        response.setHeader(HttpHeaders.RETRY_AFTER, String.valueOf(seconds));
        ApiError.send(response, HttpStatus.TOO_MANY_REQUESTS, reason + " Try again in " + seconds + " s.");
    }
}
