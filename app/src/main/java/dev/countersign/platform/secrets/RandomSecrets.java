package dev.countersign.platform.secrets;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Secrets of 256 bits, safe in a header, a URL and a shell. */
public final class RandomSecrets {
    private static final SecureRandom RANDOM = new SecureRandom();

    private RandomSecrets() {}

    public static String next() {
        byte[] bytes = new byte[32];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }
}
