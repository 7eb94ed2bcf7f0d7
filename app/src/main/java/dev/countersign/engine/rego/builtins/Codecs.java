package dev.countersign.engine.rego.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.rego.RegoValue;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;

/** Encodings and digests of a text's UTF-8. */
final class Codecs {
    private static final HexFormat UPPER_HEX = HexFormat.of().withUpperCase();

    private Codecs() {}

    static RegoValue hexEncode(List<RegoValue> arguments) {
        return Values.of(HexFormat.of().formatHex(bytes(arguments)));
    }

    static RegoValue hexDecode(List<RegoValue> arguments) {
        String hex = Values.text(arguments.get(0));
        Undefined.unless(hex.length() % 2 == 0 && hex.chars().allMatch(HexFormat::isHexDigit));
        return decoded(HexFormat.of().parseHex(hex));
    }

    static RegoValue base64UrlWithoutPadding(List<RegoValue> arguments) {
        return Values.of(Base64.getUrlEncoder().withoutPadding().encodeToString(bytes(arguments)));
    }

    /** Java's URLEncoder differs from Go on "*" and "~". */
    static RegoValue queryEncode(List<RegoValue> arguments) {
        Output out = new Output();
        for (byte b : bytes(arguments)) {
            if (b > 0 && (Character.isLetterOrDigit(b) || "-_.~".indexOf(b) >= 0)) {
                out.add(Character.toString(b));
            } else {
                out.add(b == ' ' ? "+" : "%" + UPPER_HEX.toHexDigits(b));
            }
        }
        return Values.of(out.toString());
    }

    static RegoValue queryDecode(List<RegoValue> arguments) {
        ByteBuffer in = ByteBuffer.wrap(bytes(arguments));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        while (in.hasRemaining()) {
            byte b = in.get();
            if (b == '%') {
                out.write(hexDigit(in) * 16 + hexDigit(in));
            } else {
                out.write(b == '+' ? ' ' : b);
            }
        }
        return decoded(out.toByteArray());
    }

    static RegoValue digest(String algorithm, List<RegoValue> arguments) {
        try {
            return Values.of(HexFormat.of()
                    .formatHex(MessageDigest.getInstance(algorithm).digest(bytes(arguments))));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static int hexDigit(ByteBuffer in) {
        int digit = in.hasRemaining() ? in.get() : -1;
        Undefined.unless(HexFormat.isHexDigit(digit));
        return HexFormat.fromHexDigit(digit);
    }

    private static byte[] bytes(List<RegoValue> arguments) {
        return Values.bytes(Values.text(arguments.get(0)));
    }

    /** OPA's strings can hold any bytes, and ours cannot. */
    private static RegoValue decoded(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (!Arrays.equals(text.getBytes(UTF_8), bytes)) {
            throw new BuiltinLimitException("The decoded bytes are not UTF-8 text.");
        }
        return Values.of(text);
    }
}
