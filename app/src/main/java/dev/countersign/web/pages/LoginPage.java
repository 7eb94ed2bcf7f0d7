package dev.countersign.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Open;
import dev.countersign.identity.PageLogins;
import dev.countersign.identity.PageSessions;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.limits.Quota;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.util.UriUtils;

@Page
class LoginPage {
    private static final String BEFORE_LOGIN = "it is how a visitor logs in";
    private static final Pattern OWN_PAGE =
            Pattern.compile("(?!.*(\\.\\.|%2[eE]|//))(?!/log(in|out))[/?][\\w./?&=%+~-]{0,1000}");

    private final PageLogins logins;
    private final PageSessions sessions;
    private final Cookies cookies;

    /** Each waits on a provider that a tenant has chosen, and has no caller yet to be limited by. */
    private final Quota callbacks;

    LoginPage(PageLogins logins, PageSessions sessions, Cookies cookies, Limits limits) {
        this.logins = logins;
        this.sessions = sessions;
        this.cookies = cookies;
        this.callbacks = new Quota(limits.concurrentRequests());
    }

    @GetMapping("/login")
    @Open(because = BEFORE_LOGIN)
    ModelAndView show(@RequestAttribute Visit visit, @RequestParam Map<String, String> query) {
        return new ModelAndView(
                "login",
                Map.of(
                        "providers", logins.providers(visit.organization()),
                        "query",
                                "?next=" + UriUtils.encode(next(query), UTF_8)
                                        + (query.containsKey("again") ? "&again" : ""),
                        "again", query.containsKey("again"),
                        "outdated", query.containsKey("outdated"),
                        "back", visit.base() + next(query)));
    }

    @PostMapping("/login")
    @Open(because = BEFORE_LOGIN)
    ModelAndView withToken(
            @RequestAttribute Visit visit, @RequestParam Map<String, String> query, HttpServletResponse response) {
        try {
            replaceSession(visit, response, logins.withToken(visit.organization(), query.getOrDefault("token", "")));
            return visit.redirect(next(query));
        } catch (RefusalException refusal) {
            ModelAndView again = show(visit, query).addObject("problems", refusal.problems());
            again.setStatus(HttpStatus.UNPROCESSABLE_CONTENT);
            return again;
        }
    }

    /** A link and not a form, since our content security policy lets no form lead to another site. */
    @GetMapping("/login/at/{provider}")
    @Open(because = BEFORE_LOGIN)
    ModelAndView begin(
            @RequestAttribute Visit visit,
            @PathVariable UUID provider,
            @RequestParam Map<String, String> query,
            HttpServletResponse response) {
        PageLogins.Begun begun = logins.begin(visit.organization(), provider, next(query), query.containsKey("again"));
        cookies.write(response, visit, Cookies.ATTEMPT, begun.sealedAttempt());
        return Visit.seeOther(begun.address().toString());
    }

    @GetMapping("/login/callback")
    @Open(because = BEFORE_LOGIN)
    ModelAndView finish(
            @RequestAttribute Visit visit,
            @RequestParam Map<String, String> answer,
            HttpServletRequest request,
            HttpServletResponse response) {
        try {
            if (!callbacks.take(visit.organization())) {
                throw new PageQueries.FailedException(
                        HttpStatus.TOO_MANY_REQUESTS,
                        "Too many people are logging in at once. Reload this page in a moment.");
            }
            PageLogins.Finished finished = logins.finish(
                    visit.organization(), Cookies.read(request, Cookies.ATTEMPT).orElse(""), answer);
            cookies.write(response, visit, Cookies.ATTEMPT, "");
            replaceSession(visit, response, finished.session());
            return visit.redirect(finished.next());
        } finally {
            callbacks.giveBack(visit.organization());
        }
    }

    @PostMapping("/logout")
    ModelAndView logOut(@RequestAttribute Visit visit, HttpServletResponse response) {
        replaceSession(visit, response, "");
        return visit.redirect("/login");
    }

    private void replaceSession(Visit visit, HttpServletResponse response, String secret) {
        if (visit.secret() != null) {
            sessions.end(visit.organization(), visit.secret());
        }
        cookies.write(response, visit, Cookies.SESSION, secret);
    }

    /** Only ever one of this organization's pages. */
    private static String next(Map<String, String> query) {
        String next = query.getOrDefault("next", "");
        return OWN_PAGE.matcher(next).matches() ? next : "";
    }
}
