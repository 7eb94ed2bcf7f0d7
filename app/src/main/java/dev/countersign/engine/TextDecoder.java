package dev.countersign.engine;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** Reads a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
public final class TextDecoder {
    private TextDecoder() {}

    /** The text without its byte-order mark. Empty when the bytes are not valid text. */
    public static Optional<String> decode(byte[] bytes) {
        String text;
        try {
            text = charsetOf(bytes).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
        // Binary files and UTF-32 can decode without complaint, but not without zeros.
        return text.indexOf('\0') >= 0 ? Optional.empty() : Optional.of(withoutMark(text));
    }

    public static String withoutMark(String text) {
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }

    /** Without a mark, UTF-16 shows in the zero half of its first character (YAML 1.2, section 5.2). */
    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return StandardCharsets.UTF_8;
        }
        int first = Byte.toUnsignedInt(bytes[0]);
        int second = Byte.toUnsignedInt(bytes[1]);
        if (first == 0 || (first == 0xFE && second == 0xFF)) {
            return StandardCharsets.UTF_16BE;
        }
        if (second == 0 || (first == 0xFF && second == 0xFE)) {
            return StandardCharsets.UTF_16LE;
        }
        return StandardCharsets.UTF_8;
    }
}
