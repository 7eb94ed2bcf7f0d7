package dev.countersign.web.pages;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Caller;
import dev.countersign.identity.PageLogins;
import dev.countersign.identity.PageSessions;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.PublicUrl;
import dev.countersign.platform.secrets.RandomSecrets;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.web.filter.OncePerRequestFilter;

/** Finds a request's organization by its address, and its caller by its cookie. */
final class VisitFilter extends OncePerRequestFilter {
    static final String SLUG = "[a-z0-9_.][a-z0-9_.-]{0,99}";

    private static final Pattern ADDRESS = Pattern.compile(PageAddresses.ROOT + "(" + SLUG + ")(/.*)?");
    private static final UUID NO_ORGANIZATION = new UUID(0, 1);

    private final PageLogins logins;
    private final PageSessions sessions;
    private final Cookies cookies;
    private final PublicUrl publicUrl;

    VisitFilter(PageLogins logins, PageSessions sessions, Cookies cookies, PublicUrl publicUrl) {
        this.logins = logins;
        this.sessions = sessions;
        this.cookies = cookies;
        this.publicUrl = publicUrl;
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        Matcher address = ADDRESS.matcher(request.getRequestURI());
        if (address.matches()) {
            visit(request, response, address.group(1), requireNonNullElse(address.group(2), ""));
        } else if (request.getServletPath().startsWith(PageAddresses.ROOT)) {
            Visit.seeOther(response, publicUrl.of("/").getRawPath());
            return;
        }
        chain.doFilter(request, response);
    }

    private void visit(HttpServletRequest request, HttpServletResponse response, String slug, String path) {
        UUID organization = logins.organization(slug).orElse(NO_ORGANIZATION);
        Optional<String> sent = Cookies.read(request, Cookies.SESSION);
        // Only here: another site's form arrives without the cookie, and a new one would log the visitor out.
        String fresh =
                sent.isEmpty() && path.equals("/login") && request.getMethod().equals("GET")
                        ? RandomSecrets.next()
                        : null;
        Caller caller =
                sent.flatMap(secret -> sessions.caller(organization, secret)).orElse(null);
        var visit = new Visit(
                publicUrl.of("").getRawPath(),
                slug,
                organization,
                sent.orElse(fresh),
                caller,
                request.getQueryString() == null ? path : path + "?" + request.getQueryString(),
                request.getRemoteAddr());
        request.setAttribute(Visit.KEY, visit);
        if (fresh != null) {
            cookies.write(response, visit, Cookies.SESSION, fresh);
        }
        if (caller != null) {
            SecurityContextHolder.setContext(new SecurityContextImpl(
                    UsernamePasswordAuthenticationToken.authenticated(caller, null, List.of())));
        }
    }
}
