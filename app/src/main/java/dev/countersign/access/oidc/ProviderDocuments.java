package dev.countersign.access.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.jwk.JWKSet;
import dev.countersign.platform.http.AddressRefusedException;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.http.OutboundResponse;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.text.ParseException;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads what a provider publishes: its configuration and its keys. */
final class ProviderDocuments {
    /** The message says what to mend. It quotes no answer, or a tenant could read other servers' pages through us. */
    static final class UnusableException extends Exception {
        UnusableException(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }

    private static final JsonMapper JSON = JsonMapper.builder().build();
    private static final int MAX_BYTES = 128 * 1024;
    private static final Pattern PRINTABLE = Pattern.compile("\\p{Graph}{1,1000}");
    private static final Pattern LOOPBACK = Pattern.compile("(?i)localhost|127(\\.\\d{1,3}){3}|\\[::1]");
    private static final String SECURE = "an https URL without a user name or fragment (http will do only on loopback)";

    private final OutboundHttp http;

    ProviderDocuments(OutboundHttp http) {
        this.http = http;
    }

    /** See https://openid.net/specs/openid-connect-discovery-1_0.html#ProviderConfig. */
    Endpoints endpoints(String issuer) throws UnusableException {
        if (url(issuer)
                .filter(url -> isSecure(url) && url.getRawQuery() == null)
                .isEmpty()) {
            throw new UnusableException("The issuer must be " + SECURE + ", and have no query.", null);
        }
        URI source = URI.create(issuer.replaceFirst("/$", "") + "/.well-known/openid-configuration");
        JsonNode configuration;
        try {
            configuration = JSON.readTree(get(source));
        } catch (JacksonException e) {
            throw new UnusableException(source + " is not JSON. Check the issuer.", e);
        }
        URI ownName = url(configuration.path("issuer").stringValue(""))
                .orElseThrow(() -> new UnusableException(source + " names no issuer. Check the issuer.", null));
        if (!ownName.toString().equals(issuer)) {
            throw new UnusableException(
                    "The provider calls itself '" + ownName + "', not '" + issuer
                            + "'. Give the issuer exactly as the provider does, to the last slash.",
                    null);
        }
        return new Endpoints(
                endpoint(configuration, "jwks_uri")
                        .orElseThrow(() ->
                                new UnusableException("The jwks_uri in " + source + " must be " + SECURE + ".", null)),
                endpoint(configuration, "authorization_endpoint").orElse(null),
                endpoint(configuration, "token_endpoint").orElse(null));
    }

    private static Optional<URI> endpoint(JsonNode configuration, String name) {
        return url(configuration.path(name).stringValue("")).filter(ProviderDocuments::isSecure);
    }

    JWKSet keys(URI keysUrl) throws UnusableException {
        if (!isSecure(keysUrl)) {
            throw new UnusableException("The address of the keys must be " + SECURE + ".", null);
        }
        String json = get(keysUrl);
        try {
            return JWKSet.parse(json).toPublicJWKSet();
        } catch (ParseException | RuntimeException e) {
            // Nimbus answers some malformed JSON with an unchecked exception.
            throw new UnusableException(keysUrl + " is not a JSON Web Key Set.", e);
        }
    }

    private String get(URI url) throws UnusableException {
        OutboundResponse response;
        try {
            response = http.send(new OutboundRequest(
                    "GET", url, Map.of("Accept", "application/json, application/jwk-set+json"), null, MAX_BYTES));
        } catch (AddressRefusedException e) {
            throw new UnusableException(url + " was not asked. " + e.getMessage(), e);
        } catch (SSLException e) {
            throw new UnusableException("No secure connection to " + url + " could be made. Check its certificate.", e);
        } catch (IOException e) {
            throw new UnusableException(url + " did not answer. Check the address, and that the provider is up.", e);
        }
        if (response.status() != 200) {
            String advice = response.status() / 100 == 3
                    ? "Redirects are not followed: give the provider's own address."
                    : "Check the address, and that it can be read without logging in.";
            throw new UnusableException(url + " answered " + response.status() + ". " + advice, null);
        }
        if (response.cut()) {
            throw new UnusableException(url + " is longer than " + MAX_BYTES + " bytes. Check the address.", null);
        }
        return new String(response.body(), UTF_8);
    }

    private static Optional<URI> url(String text) {
        try {
            return PRINTABLE.matcher(text).matches()
                    ? Optional.of(new URI(text)).filter(url -> url.getHost() != null)
                    : Optional.empty();
        } catch (URISyntaxException notAUrl) {
            return Optional.empty();
        }
    }

    /** Whoever can change the keys on their way to us can log in as anyone. */
    private static boolean isSecure(URI url) {
        if (url.getHost() == null || url.getRawUserInfo() != null || url.getRawFragment() != null) {
            return false;
        }
        return "https".equals(url.getScheme())
                || ("http".equals(url.getScheme())
                        && LOOPBACK.matcher(url.getHost()).matches());
    }
}
