package dev.countersign.hosts.gitlab;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.rest.Signatures;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;
import java.util.stream.Stream;

/** One secret serves as a signing token where GitLab has those, and as a plain secret token elsewhere. */
final class WebhookSecrets {
    private static final String PREFIX = "whsec_";
    private static final int KEY_BYTES = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    private WebhookSecrets() {}

    static String next() {
        byte[] key = new byte[KEY_BYTES];
        RANDOM.nextBytes(key);
        return PREFIX + Base64.getEncoder().encodeToString(key);
    }

    static boolean canSign(String secret) {
        return key(secret).isPresent();
    }

    /** The timestamp's age does not matter: a replayed delivery only makes us read again. */
    static boolean vouchFor(Delivery delivery, String secret) {
        String signatures = delivery.header("webhook-signature");
        if (signatures == null) {
            return Signatures.same(delivery.header("X-Gitlab-Token"), secret);
        }
        String id = delivery.header("webhook-id");
        String timestamp = delivery.header("webhook-timestamp");
        Optional<byte[]> key = key(secret);
        if (id == null || timestamp == null || key.isEmpty()) {
            return false;
        }
        byte[] mac = Signatures.hmac(key.get(), (id + "." + timestamp + ".").getBytes(UTF_8), delivery.body());
        String expected = "v1," + Base64.getEncoder().encodeToString(mac);
        return Stream.of(signatures.split(" ", -1)).anyMatch(given -> Signatures.same(given, expected));
    }

    private static Optional<byte[]> key(String secret) {
        return secret.matches(PREFIX + "[A-Za-z0-9+/]{43}=")
                ? Optional.of(Base64.getDecoder().decode(secret.substring(PREFIX.length())))
                : Optional.empty();
    }
}
