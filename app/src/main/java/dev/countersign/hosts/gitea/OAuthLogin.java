package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLogin;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.http.AddressRefusedException;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.http.OutboundResponse;
import java.io.IOException;
import java.net.URI;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;

/** A login through an OAuth2 application that is registered in Gitea. */
final class OAuthLogin implements HostLogin {
    // "openid" looks smaller, but Gitea gives full access to a grant that names no scope of its API.
    private static final String SCOPE = "read:user";
    private static final String EXCHANGE = "/login/oauth/access_token";
    private static final int MAX_ANSWER_BYTES = 64 * 1024;

    private final OutboundHttp http;
    private final URI baseUrl;
    private final String clientId;
    private final String clientSecret;
    private final URI callback;

    OAuthLogin(OutboundHttp http, URI baseUrl, String clientId, String clientSecret, URI callback) {
        this.http = http;
        this.baseUrl = baseUrl;
        this.clientId = clientId.strip();
        this.clientSecret = clientSecret.strip();
        this.callback = callback;
    }

    @Override
    public URI start(String state, String codeVerifier) {
        String challenge = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(HexFormat.of().parseHex(Hashes.sha256(codeVerifier)));
        return URI.create(Api.frontPage(baseUrl) + "/login/oauth/authorize?response_type=code"
                + "&client_id=" + Call.encode(clientId)
                + "&redirect_uri=" + Call.encode(callback.toString())
                + "&scope=" + Call.encode(SCOPE)
                + "&state=" + Call.encode(state)
                + "&code_challenge_method=S256&code_challenge=" + challenge);
    }

    @Override
    public HostAccount finish(String code, String codeVerifier) {
        OutboundResponse response = exchange(code, codeVerifier);
        int status = response.status();
        if (status != 200 && status != 400) {
            boolean passing = status >= 500 || status == 408 || status == 429;
            throw new HostException(
                    passing ? Reason.UNAVAILABLE : Reason.REFUSED,
                    "Gitea answered " + status + " to POST " + EXCHANGE + "."
                            + (passing
                                    ? ""
                                    : " Check that the connection's URL is Gitea's front page, and that OAuth2 is enabled there."),
                    null);
        }
        Json answer = Json.parse(
                response.body(),
                problem -> new HostException(
                        Reason.UNAVAILABLE, "Gitea's answer to POST " + EXCHANGE + " " + problem + ".", null));
        if (status == 400) {
            throw refusal(
                    answer.at("error").textOrEmpty(),
                    answer.at("error_description").textOrEmpty());
        }
        return Accounts.read(
                new Accounts(new Api(http, baseUrl, answer.at("access_token").text())).self());
    }

    private OutboundResponse exchange(String code, String codeVerifier) {
        // Gitea takes JSON here as well as a form.
        String body = Json.MAPPER.writeValueAsString(Map.of(
                "grant_type", "authorization_code",
                "client_id", clientId,
                "client_secret", clientSecret,
                "redirect_uri", callback.toString(),
                "code", code,
                "code_verifier", codeVerifier));
        URI uri = URI.create(Api.frontPage(baseUrl) + EXCHANGE);
        try {
            return http.send(
                    new OutboundRequest("POST", uri, Map.of("Accept", "application/json"), body, MAX_ANSWER_BYTES));
        } catch (AddressRefusedException e) {
            throw new HostException(Reason.ADDRESS_REFUSED, "POST " + EXCHANGE + " was not sent. " + e.getMessage(), e);
        } catch (IOException e) {
            throw new HostException(
                    Reason.UNAVAILABLE, "Gitea did not answer POST " + EXCHANGE + ". Start the login again.", e);
        }
    }

    /** Gitea calls nearly every fault "unauthorized_client", so only its description tells them apart. */
    private HostException refusal(String error, String description) {
        if (error.equals("invalid_client")) {
            return new HostException(
                    Reason.UNAUTHENTICATED,
                    "Gitea knows no OAuth2 application with this client ID. Copy the ID from Gitea again.",
                    null);
        }
        if (description.contains("client secret")) {
            return new HostException(
                    Reason.UNAUTHENTICATED,
                    "The client secret is wrong. Regenerate it in Gitea's OAuth2 application, and enter the new one.",
                    null);
        }
        if (description.contains("redirect")) {
            return new HostException(
                    Reason.REFUSED,
                    "Gitea refused the callback. Add " + callback + " to the OAuth2 application's redirect URIs.",
                    null);
        }
        return new HostException(
                Reason.REFUSED,
                "Gitea refused the code: it was used, has expired or belongs to another login. Start the login again.",
                null);
    }
}
