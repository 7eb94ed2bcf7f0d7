package dev.countersign.platform.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.Hashes;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.StoredJson;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;
import org.jooq.JSON;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.security.crypto.encrypt.AesGcmBytesEncryptor;
import org.springframework.security.crypto.encrypt.BytesEncryptor;
import org.springframework.stereotype.Component;

/**
 * Encrypts the secrets that we must be able to read back. A sealed value starts with the id of its key. Keep one in a
 * text column named {@code sealed_*}, and {@link Resealing} carries it over to a new key.
 */
@Component
public final class SecretBox {
    private static final int MIN_KEY_LENGTH = 32;

    private record Key(String prefix, BytesEncryptor encryptor) {
        static Key of(String setting, String text) {
            if (text.length() < MIN_KEY_LENGTH) {
                throw new StartupException(setting + " must be at least " + MIN_KEY_LENGTH
                        + " random characters. Make one with: openssl rand -hex 32");
            }
            byte[] key = HexFormat.of().parseHex(Hashes.sha256("key:" + text));
            return new Key(
                    Hashes.sha256("id:" + text).substring(0, 8) + ":",
                    AesGcmBytesEncryptor.withSecretKey(new SecretKeySpec(key, "AES"))
                            .build());
        }
    }

    private final Key current;
    private final List<Key> old;

    SecretBox(
            @Value("${countersign.secret-key}") String secretKey,
            @Value("${countersign.old-secret-keys:}") String oldKeys) {
        this.current = Key.of("COUNTERSIGN_SECRET_KEY", secretKey);
        this.old = Stream.of(oldKeys.split(",", -1))
                .filter(text -> !text.isBlank())
                // A key that came from a file may have been in use with its line break.
                .flatMap(text -> Stream.of(text.strip(), text).distinct())
                .map(text -> Key.of("Each key in COUNTERSIGN_OLD_SECRET_KEYS", text))
                .toList();
    }

    public String seal(String secret) {
        return current.prefix()
                + Base64.getEncoder().encodeToString(current.encryptor().encrypt(secret.getBytes(UTF_8)));
    }

    /**
     * Opens what the current key or an old one has sealed.
     *
     * @throws RefusalException when this server does not have the key
     */
    public String open(String sealed) {
        Key key = keyOf(sealed)
                .orElseThrow(() -> RefusalException.conflict(
                        "A stored secret was sealed with a key that this server does not have."
                                + " The operator must add that key to COUNTERSIGN_OLD_SECRET_KEYS."));
        byte[] encrypted =
                Base64.getDecoder().decode(sealed.substring(key.prefix().length()));
        return new String(key.encryptor().decrypt(encrypted), UTF_8);
    }

    /** For a value that travels in an address or a cookie, so that nothing has to be stored for it. */
    public String sealForTravel(Record value) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(seal(StoredJson.column(value).data()).getBytes(UTF_8));
    }

    /** Empty for anything that we did not seal. */
    public <T extends Record> Optional<T> openFromTravel(String sealed, Class<T> type) {
        try {
            return Optional.of(StoredJson.read(
                    JSON.valueOf(open(new String(Base64.getUrlDecoder().decode(sealed), UTF_8))), type));
        } catch (RuntimeException notOurs) {
            return Optional.empty();
        }
    }

    boolean hasOldKeys() {
        return !old.isEmpty();
    }

    boolean hasKeyOf(String sealed) {
        return keyOf(sealed).isPresent();
    }

    /** What each value that the current key has sealed starts with. */
    String currentPrefix() {
        return current.prefix();
    }

    private Optional<Key> keyOf(String sealed) {
        return Stream.concat(Stream.of(current), old.stream())
                .filter(key -> sealed.startsWith(key.prefix()))
                .findFirst();
    }
}
