package dev.countersign.hosts.github;

import static dev.countersign.testing.fake.FakeServer.JSON;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.RSAPublicKey;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/** The App's key, and the tokens that were given out for it. */
final class Credentials {
    /** Making one takes a while, so fakes share their first. */
    static final KeyPair FIRST_KEY = newKey();

    private static final int PKCS8_HEADER = 26;

    private record Token(Org org, long installation, Instant end) {}

    private final World world;
    private final Map<String, Token> tokens = new HashMap<>();
    private KeyPair key = FIRST_KEY;

    Credentials(World world) {
        this.world = world;
    }

    /** In PKCS #1, as GitHub gives it. */
    String pem() {
        byte[] wrapped = key.getPrivate().getEncoded();
        return pem("RSA PRIVATE KEY", Arrays.copyOfRange(wrapped, PKCS8_HEADER, wrapped.length));
    }

    static String pem(String label, byte[] bytes) {
        return "-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes) + "\n-----END " + label
                + "-----\n";
    }

    String clientId() {
        return "Iv1." + world.appId;
    }

    void replaceKey() {
        key = newKey();
        dropTokens();
    }

    void dropTokens() {
        tokens.clear();
    }

    Map<String, Object> newToken(Org org) {
        String text = "ghs_" + UUID.randomUUID();
        Instant end = world.now().plus(Duration.ofHours(1));
        tokens.put("Bearer " + text, new Token(org, org.installation, end));
        return Map.of("token", text, "expires_at", end.toString());
    }

    void requireApp(Request request) {
        try {
            SignedJWT jwt = SignedJWT.parse(
                    String.valueOf(request.header("Authorization")).replaceFirst("^Bearer ", ""));
            JsonNode claims = JSON.readTree(jwt.getPayload().toBytes());
            long now = world.now().getEpochSecond();
            if (!jwt.getHeader().getAlgorithm().equals(JWSAlgorithm.RS256)
                    || !jwt.verify(new RSASSAVerifier((RSAPublicKey) key.getPublic()))
                    || !Set.of(Long.toString(world.appId), clientId())
                            .contains(claims.path("iss").asString())) {
                throw new Denial(401, "A JSON web token could not be decoded");
            }
            long end = claims.path("exp").asLong();
            if (claims.path("iat").asLong() > now || end <= now || end > now + 600) {
                throw new Denial(401, "The token's times are out of range");
            }
        } catch (ParseException | JOSEException e) {
            throw new Denial(401, "A JSON web token could not be decoded");
        }
    }

    /** @param permission such as "contents:write" */
    Org requireInstallation(Request request, String permission) {
        Token token = tokens.get(request.header("Authorization"));
        if (token == null
                || !world.now().isBefore(token.end())
                || !Objects.equals(token.org().installation, token.installation())) {
            throw new Denial(401, "Bad credentials");
        }
        if (token.org().suspended) {
            throw new Denial(403, "This installation has been suspended");
        }
        String granted = world.permissions.get(permission.substring(0, permission.indexOf(':')));
        if (granted == null || (permission.endsWith(":write") && !granted.equals("write"))) {
            throw new Denial(403, "Resource not accessible by integration");
        }
        return token.org();
    }

    Response metered(Request request, Function<Request, Response> routes) {
        Token token = tokens.get(request.header("Authorization"));
        return token == null || !request.path().startsWith(Routes.ROOT)
                ? routes.apply(request)
                : token.org()
                        .allowance
                        .spend(!request.method().equals("GET"), world.now(), () -> routes.apply(request));
    }

    private static KeyPair newKey() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
