package dev.countersign.hosts.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Checks that a delivery comes from whoever holds the secret. */
public final class Signatures {
    private Signatures() {}

    /** HMAC-SHA256 of the parts, one after the other. The key must not be empty. */
    public static byte[] hmac(byte[] key, byte[]... parts) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            for (byte[] part : parts) {
                mac.update(part);
            }
            return mac.doFinal();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256", e);
        }
    }

    /** Whether the header is the prefix and then the body's HMAC in lower-case hex. */
    public static boolean isHexHmac(@Nullable String header, String prefix, String secret, byte[] body) {
        return !secret.isEmpty() && same(header, prefix + HexFormat.of().formatHex(hmac(secret.getBytes(UTF_8), body)));
    }

    /** Takes a time that depends on neither how much of it matches nor the length of what is expected. */
    public static boolean same(@Nullable String given, String expected) {
        return given != null
                && !expected.isEmpty()
                && MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
    }
}
