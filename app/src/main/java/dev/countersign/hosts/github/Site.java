package dev.countersign.hosts.github;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.rest.Api;
import java.net.URI;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Where one GitHub's services are.
 *
 * @param issuer what signs the tokens of its Actions jobs
 * @param hosted whether GitHub runs it, as opposed to an Enterprise Server
 */
record Site(String rest, String graphqlRoot, String issuer, boolean hosted) {
    static Site of(URI baseUrl) {
        String page = Api.frontPage(baseUrl);
        String host = requireNonNullElse(baseUrl.getHost(), "").toLowerCase(Locale.ROOT);
        if (host.equals("github.com") || host.equals("www.github.com")) {
            return hosted("github.com", "githubusercontent.com");
        }
        return host.matches("[^.]+\\.ghe\\.com")
                ? hosted(host, host)
                : new Site(page + "/api/v3", page + "/api", page + "/_services/token", false);
    }

    /** A hosted enterprise can have its slug added to the issuer. */
    boolean issuesJobTokens(String claimed) {
        return claimed.matches(Pattern.quote(issuer) + (hosted ? "(/[A-Za-z0-9][A-Za-z0-9-]*)?" : ""));
    }

    private static Site hosted(String domain, String tokenDomain) {
        String api = "https://api." + domain;
        return new Site(api, api, "https://token.actions." + tokenDomain, true);
    }
}
