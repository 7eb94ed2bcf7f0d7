package dev.countersign.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.countersign.access.Caller;
import dev.countersign.organizations.PageAddresses;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.UriUtils;

/**
 * One request for a page of an organization.
 *
 * @param prefix the path of the public address, which a proxy takes off
 * @param organization one that has nothing, if the slug is unknown. Its pages then look like those of any other
 * @param secret the cookie's. Before a login it only serves against forged forms
 * @param here the path and query that were asked for, below {@link #base}
 */
record Visit(
        String prefix,
        String slug,
        UUID organization,
        @Nullable String secret,
        @Nullable Caller caller,
        String here,
        String address) {
    static final String KEY = "visit";

    static Optional<Visit> of(HttpServletRequest request) {
        return Optional.ofNullable((Visit) request.getAttribute(KEY));
    }

    String base() {
        return prefix + PageAddresses.ROOT + slug;
    }

    Caller visitor() {
        return requireNonNull(caller);
    }

    /** The login, which then comes back here. */
    String login() {
        return base() + "/login?next=" + UriUtils.encode(here, UTF_8);
    }

    ModelAndView redirect(String below) {
        return seeOther(base() + below);
    }

    /** Spring's own redirect would name the scheme and host that the proxy used, and expand braces. */
    static ModelAndView seeOther(String location) {
        return new ModelAndView((model, request, response) -> seeOther(response, location));
    }

    static void seeOther(HttpServletResponse response, String location) {
        response.setStatus(HttpStatus.SEE_OTHER.value());
        response.setHeader(HttpHeaders.LOCATION, location);
    }

    @Override
    public String toString() {
        return "Visit to " + slug;
    }
}
