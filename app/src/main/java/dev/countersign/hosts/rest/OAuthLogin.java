package dev.countersign.hosts.rest;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLogin;
import dev.countersign.platform.http.AddressRefusedException;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.http.OutboundResponse;
import dev.countersign.platform.secrets.RandomSecrets;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.function.Function;

/** A login through an OAuth application that is registered on a host. */
public final class OAuthLogin implements HostLogin {
    private static final int MAX_ANSWER_BYTES = 64 * 1024;

    /**
     * One host's side of it.
     *
     * @param authorize below the front page, as {@code exchange} is
     * @param scope the least that shows who logged in; empty for none
     * @param owner asks the host whose token it is
     */
    public record Site(
            String product,
            URI baseUrl,
            String authorize,
            String exchange,
            String scope,
            Function<String, HostAccount> owner) {}

    private final OutboundHttp http;
    private final Site site;
    private final String clientId;
    private final String clientSecret;
    private final URI callback;

    public OAuthLogin(Transport transport, Site site, String clientId, String clientSecret, URI callback) {
        this.http = transport.http();
        this.site = site;
        this.clientId = clientId.strip();
        this.clientSecret = clientSecret.strip();
        this.callback = callback;
    }

    @Override
    public URI start(String state, String codeVerifier) {
        return URI.create(Api.frontPage(site.baseUrl()) + site.authorize() + "?response_type=code"
                + "&client_id=" + Call.encode(clientId)
                + "&redirect_uri=" + Call.encode(callback.toString())
                + (site.scope().isEmpty() ? "" : "&scope=" + Call.encode(site.scope()))
                + "&state=" + Call.encode(state)
                + "&code_challenge_method=S256&code_challenge=" + RandomSecrets.challengeOf(codeVerifier));
    }

    @Override
    public HostAccount finish(String code, String codeVerifier) {
        OutboundResponse response = exchange(code, codeVerifier);
        int status = response.status();
        String product = site.product();
        if (status != 200 && status != 400 && status != 401) {
            String failed = product + " answered " + status + " to POST " + site.exchange() + ".";
            throw status >= 500 || status == 408 || status == 429
                    ? HostException.unavailable(failed)
                    : HostException.refused(failed + " Check that the connection's URL is " + product
                            + "'s front page, and that OAuth2 is enabled there.");
        }
        Json answer = Json.parse(
                response.body(),
                problem -> HostException.unavailable(
                        product + "'s answer to POST " + site.exchange() + " " + problem + "."));
        // GitHub reports its refusals with 200.
        if (status != 200 || !answer.at("error").isAbsent()) {
            throw refusal(
                    answer.at("error").textOrEmpty(),
                    answer.at("error_description").textOrEmpty());
        }
        return site.owner().apply(answer.at("access_token").text());
    }

    private OutboundResponse exchange(String code, String codeVerifier) {
        // Every one of the hosts takes JSON here as well as a form.
        String body = Json.MAPPER.writeValueAsString(Map.of(
                "grant_type", "authorization_code",
                "client_id", clientId,
                "client_secret", clientSecret,
                "redirect_uri", callback.toString(),
                "code", code,
                "code_verifier", codeVerifier));
        URI uri = URI.create(Api.frontPage(site.baseUrl()) + site.exchange());
        try {
            return http.send(
                    new OutboundRequest("POST", uri, Map.of("Accept", "application/json"), body, MAX_ANSWER_BYTES));
        } catch (AddressRefusedException e) {
            throw new HostException(
                    Reason.ADDRESS_REFUSED, "POST " + site.exchange() + " was not sent. " + e.getMessage(), e);
        } catch (IOException e) {
            throw new HostException(
                    Reason.UNAVAILABLE,
                    site.product() + " did not answer POST " + site.exchange() + ". Start the login again.",
                    e);
        }
    }

    /** Gitea calls nearly every fault "unauthorized_client", so only its description tells them apart. */
    private HostException refusal(String error, String description) {
        String product = site.product();
        if (error.equals("invalid_client") || error.equals("incorrect_client_credentials")) {
            return new HostException(
                    Reason.UNAUTHENTICATED,
                    product + " knows no OAuth2 application with this client ID and secret. Copy them from " + product
                            + " again.",
                    null);
        }
        if (description.contains("client secret")) {
            return new HostException(
                    Reason.UNAUTHENTICATED,
                    "The client secret is wrong. Regenerate it in " + product
                            + "'s OAuth2 application, and enter the new one.",
                    null);
        }
        // GitLab's description of a spent code lists the redirect address among all that could be wrong.
        if (description.contains("redirect") && !description.contains("expired")) {
            return HostException.refused(
                    product + " refused the callback. Add " + callback + " to the OAuth2 application's redirect URIs.");
        }
        return HostException.refused(product
                + " refused the code: it was used, has expired or belongs to another login. Start the login again.");
    }
}
