package dev.countersign.platform.secrets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.Hashes;
import dev.countersign.platform.StartupException;
import java.util.Base64;
import java.util.HexFormat;
import javax.crypto.spec.SecretKeySpec;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.security.crypto.encrypt.AesGcmBytesEncryptor;
import org.springframework.security.crypto.encrypt.BytesEncryptor;
import org.springframework.stereotype.Component;

/** Encrypts the secrets that we must be able to read back. A sealed value starts with the id of its key. */
@Component
public final class SecretBox {
    private static final int MIN_KEY_LENGTH = 32;

    private final BytesEncryptor encryptor;
    private final String keyId;

    SecretBox(@Value("${countersign.secret-key}") String secretKey) {
        if (secretKey.length() < MIN_KEY_LENGTH) {
            throw new StartupException("COUNTERSIGN_SECRET_KEY must be at least " + MIN_KEY_LENGTH
                    + " random characters. Make one with: openssl rand -hex 32");
        }
        byte[] key = HexFormat.of().parseHex(Hashes.sha256("key:" + secretKey));
        this.encryptor = AesGcmBytesEncryptor.withSecretKey(new SecretKeySpec(key, "AES"))
                .build();
        this.keyId = Hashes.sha256("id:" + secretKey).substring(0, 8) + ":";
    }

    public String seal(String secret) {
        return keyId + Base64.getEncoder().encodeToString(encryptor.encrypt(secret.getBytes(UTF_8)));
    }

    public String open(String sealed) {
        if (!sealed.startsWith(keyId)) {
            throw new IllegalStateException("A stored secret was sealed with another COUNTERSIGN_SECRET_KEY");
        }
        return new String(encryptor.decrypt(Base64.getDecoder().decode(sealed.substring(keyId.length()))), UTF_8);
    }
}
