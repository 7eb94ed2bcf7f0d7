package dev.countersign.connections;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.StoredJson;
import dev.countersign.platform.secrets.SecretBox;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import java.util.UUID;
import org.jooq.JSON;

/**
 * A login at a host that someone has begun. It travels, sealed, as OAuth's {@code state}, so nothing is stored for it.
 *
 * @param verifier PKCE's, which ties the host's code to this attempt
 */
record LoginAttempt(UUID user, UUID connection, Instant expiresAt, String verifier) {
    String seal(SecretBox secrets) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(secrets.seal(StoredJson.column(this).data()).getBytes(UTF_8));
    }

    /** Empty for anything that we did not seal. */
    static Optional<LoginAttempt> open(SecretBox secrets, String state) {
        try {
            String text = secrets.open(new String(Base64.getUrlDecoder().decode(state), UTF_8));
            return Optional.of(StoredJson.read(JSON.valueOf(text), LoginAttempt.class));
        } catch (RuntimeException notOurs) {
            return Optional.empty();
        }
    }

    @Override
    public String toString() {
        return "LoginAttempt of " + user;
    }
}
