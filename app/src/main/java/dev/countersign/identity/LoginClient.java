package dev.countersign.identity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.countersign.access.oidc.Endpoints;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.secrets.RandomSecrets;
import dev.countersign.platform.secrets.SecretBox;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * How people log in to our pages at a provider: OpenID Connect's code flow, with PKCE.
 *
 * @param sealedSecret null for a public client
 */
record LoginClient(String id, @Nullable String sealedSecret, URI authorizationUrl, URI tokenUrl) {
    private static final int MAX_ANSWER_BYTES = 128 * 1024;
    private static final Pattern ERROR_CODE = Pattern.compile("[a-z_]{1,40}");

    static LoginClient at(Endpoints endpoints, String id, @Nullable String sealedSecret) {
        if (endpoints.authorization() == null || endpoints.token() == null) {
            throw RefusalException.invalid(
                    "The provider publishes no https authorization_endpoint and token_endpoint, so nobody can log in there.");
        }
        return new LoginClient(id, sealedSecret, endpoints.authorization(), endpoints.token());
    }

    /** Where to send the browser. With {@code again}, the provider is to ask for the password even of someone whom it knows. */
    URI start(PageLogins.Attempt attempt, URI callback, boolean again) {
        return URI.create(authorizationUrl
                + (authorizationUrl.getRawQuery() == null ? "?" : "&")
                + form(Map.of(
                        "response_type",
                        "code",
                        "client_id",
                        id,
                        "redirect_uri",
                        callback.toString(),
                        "scope",
                        "openid profile email",
                        "state",
                        attempt.state(),
                        "nonce",
                        attempt.nonce(),
                        "code_challenge_method",
                        "S256",
                        "code_challenge",
                        RandomSecrets.challengeOf(attempt.verifier())))
                + (again ? "&prompt=login&max_age=0" : ""));
    }

    /** Trades the code for an ID token, which has yet to be verified. It waits on the provider. */
    String idToken(OutboundHttp http, SecretBox secrets, PageLogins.Attempt attempt, URI callback, String code) {
        Map<String, String> headers = new HashMap<>(
                Map.of("Accept", "application/json", "Content-Type", "application/x-www-form-urlencoded"));
        Map<String, String> fields = new HashMap<>(Map.of(
                "grant_type",
                "authorization_code",
                "code",
                code,
                "redirect_uri",
                callback.toString(),
                "code_verifier",
                attempt.verifier()));
        if (sealedSecret == null) {
            fields.put("client_id", id);
        } else {
            // The one method that every provider must take: RFC 6749, section 2.3.1.
            headers.put(
                    "Authorization",
                    "Basic " + HttpHeaders.encodeBasicAuth(encode(id), encode(secrets.open(sealedSecret)), UTF_8));
        }
        try {
            JsonNode answer = JsonMapper.shared()
                    .readTree(http.send(new OutboundRequest("POST", tokenUrl, headers, form(fields), MAX_ANSWER_BYTES))
                            .body());
            return answer.path("id_token")
                    .stringValueOpt()
                    .orElseThrow(() -> refusal(answer.path("error").stringValue("")));
        } catch (IOException | JacksonException e) {
            RefusalException refusal = new RefusalException(
                    RefusalException.Code.HOST_ERROR, "The identity provider gave no usable answer. Try again.");
            refusal.initCause(e);
            throw refusal;
        }
    }

    /** Only a code is quoted, or a tenant could read other servers' answers through us. */
    static RefusalException refusal(String error) {
        return RefusalException.notAllowed("The identity provider did not confirm the login"
                + (ERROR_CODE.matcher(error).matches() ? " (" + error + ")" : "")
                + ". Try again, or ask an organization owner to check its client and secret.");
    }

    private static String form(Map<String, String> fields) {
        return fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + encode(field.getValue()))
                .collect(joining("&"));
    }

    private static String encode(String text) {
        return URLEncoder.encode(text, UTF_8);
    }
}
