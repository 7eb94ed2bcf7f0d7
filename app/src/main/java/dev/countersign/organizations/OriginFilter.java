package dev.countersign.organizations;

import dev.countersign.access.Caller;
import dev.countersign.platform.ApiError;
import dev.countersign.platform.Inputs;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.stereotype.Component;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.filter.OncePerRequestFilter;

/**
 * Refuses a browser's request from an origin that the caller's organization has not listed. A preflight carries no token,
 * so it names no organization and is always allowed. That gives nothing away, since no route of the API takes a cookie.
 */
@Component
class OriginFilter extends OncePerRequestFilter {
    private final Origins origins;

    OriginFilter(Origins origins) {
        this.origins = origins;
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        Authentication sender = SecurityContextHolder.getContext().getAuthentication();
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (origin != null
                && sender != null
                && sender.getPrincipal() instanceof Caller caller
                && CorsUtils.isCorsRequest(request)
                && !origins.allow(caller, origin)) {
            response.reset();
            ApiError.send(
                    response,
                    HttpStatus.FORBIDDEN,
                    "The origin " + Inputs.quote(origin) + " is not among the organization's corsOrigins.");
            return;
        }
        chain.doFilter(request, response);
    }
}
