package dev.countersign.web.pages;

import dev.countersign.platform.PublicUrl;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Optional;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;
import org.springframework.stereotype.Component;
import org.springframework.web.util.WebUtils;

/** Our cookies. Each is sent only to one organization's pages, and no script can read it. */
@Component
class Cookies {
    static final String SESSION = "countersign";
    static final String ATTEMPT = "countersign-login";

    private final PublicUrl publicUrl;

    Cookies(PublicUrl publicUrl) {
        this.publicUrl = publicUrl;
    }

    static Optional<String> read(HttpServletRequest request, String name) {
        return Optional.ofNullable(WebUtils.getCookie(request, name))
                .map(Cookie::getValue)
                .filter(value -> !value.isEmpty());
    }

    /** It lasts until the browser is closed. An empty value deletes it. */
    void write(HttpServletResponse response, Visit visit, String name, String value) {
        response.addHeader(
                HttpHeaders.SET_COOKIE,
                ResponseCookie.from(name, value)
                        .path(visit.base())
                        .httpOnly(true)
                        .secure(publicUrl.of("").getScheme().equalsIgnoreCase("https"))
                        // Not Strict, since a status link comes from another site.
                        .sameSite("Lax")
                        .maxAge(value.isEmpty() ? 0 : -1)
                        .build()
                        .toString());
    }
}
