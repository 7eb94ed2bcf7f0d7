package dev.countersign.hosts.gitea;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;

/** The names by which Gitea calls public keys. A key that cannot be read has none. */
final class PublicKeys {
    private static final int PRIMARY_KEY = 6;
    private static final int SUBKEY = 14;

    private PublicKeys() {}

    /** From a line of an authorized_keys file. */
    static Optional<String> sshFingerprint(String line) {
        String[] words = line.strip().split(" ", -1);
        try {
            return words.length < 2
                    ? Optional.empty()
                    : Optional.of("SHA256:"
                            + Base64.getEncoder()
                                    .withoutPadding()
                                    .encodeToString(digest("SHA-256")
                                            .digest(Base64.getDecoder().decode(words[1]))));
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }

    /** Those of an armored key of version 4 and of its subkeys: RFC 4880, sections 4.2 and 12.2. */
    static Set<String> gpgIds(String armor) {
        Set<String> ids = new HashSet<>();
        try {
            ByteBuffer packets = ByteBuffer.wrap(Base64.getDecoder()
                    .decode(String.join(
                            "",
                            armor.lines()
                                    .map(String::strip)
                                    .filter(line -> line.matches("[A-Za-z0-9+/]+=*|==?"))
                                    .toList())));
            while (packets.hasRemaining()) {
                int header = Byte.toUnsignedInt(packets.get());
                boolean modern = (header & 0x40) != 0;
                int tag = modern ? header & 0x3f : (header >> 2) & 0x0f;
                int length = modern ? modernLength(packets) : legacyLength(header, packets);
                if (length < 1 || length > packets.remaining()) {
                    return Set.of();
                }
                byte[] body = new byte[length];
                packets.get(body);
                if ((tag == PRIMARY_KEY || tag == SUBKEY) && body[0] == 4) {
                    MessageDigest sha1 = digest("SHA-1");
                    sha1.update(new byte[] {(byte) 0x99, (byte) (length >> 8), (byte) length});
                    ids.add(HexFormat.of().withUpperCase().formatHex(sha1.digest(body), 12, 20));
                }
            }
        } catch (IllegalArgumentException | BufferUnderflowException notAKey) {
            return Set.of();
        }
        return ids;
    }

    private static int modernLength(ByteBuffer packets) {
        int first = Byte.toUnsignedInt(packets.get());
        if (first < 192) {
            return first;
        }
        if (first < 224) {
            return ((first - 192) << 8) + Byte.toUnsignedInt(packets.get()) + 192;
        }
        return first == 255 ? packets.getInt() : -1;
    }

    private static int legacyLength(int header, ByteBuffer packets) {
        return switch (header & 3) {
            case 0 -> Byte.toUnsignedInt(packets.get());
            case 1 -> Short.toUnsignedInt(packets.getShort());
            case 2 -> packets.getInt();
            default -> -1;
        };
    }

    private static MessageDigest digest(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has " + algorithm, e);
        }
    }
}
