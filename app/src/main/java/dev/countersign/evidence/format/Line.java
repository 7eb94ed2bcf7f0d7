package dev.countersign.evidence.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.StoredJson;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;

/**
 * One line of an export: a JSON object whose last key, if it has that, is {@code content}. What is hashed or signed is
 * that value's very bytes, so that checking depends on no JSON library's way of writing.
 *
 * @param envelope the object without its content
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Line(byte[] envelope, byte @Nullable [] content) {
    private static final byte[] CONTENT = ",\"content\":".getBytes(UTF_8);

    /** The envelope of the first line. */
    record Signed(String signature) {}

    /** The envelope of a blob. */
    record Named(String blob) {}

    static void write(OutputStream out, Object envelope, @Nullable InputStream content) throws IOException {
        byte[] json = StoredJson.write(envelope);
        out.write(json, 0, json.length - 1);
        if (content != null) {
            try (content) {
                out.write(CONTENT);
                content.transferTo(out);
            }
        }
        out.write('}');
        out.write('\n');
    }

    /** No envelope holds text that a user wrote, so the first place that looks like the key is the key. */
    static Line split(byte[] line) {
        for (int i = 0; i + CONTENT.length < line.length; i++) {
            if (line[i] == ',' && Arrays.equals(line, i, i + CONTENT.length, CONTENT, 0, CONTENT.length)) {
                byte[] envelope = Arrays.copyOf(line, i + 1);
                envelope[i] = line[line.length - 1];
                return new Line(envelope, Arrays.copyOfRange(line, i + CONTENT.length, line.length - 1));
            }
        }
        return new Line(line, null);
    }

    /** Empty unless the envelope is exactly what writing one of this type gives, so that nothing can be slipped into it. */
    <T> Optional<T> as(Class<T> type) {
        try {
            return Optional.ofNullable(StoredJson.read(envelope, type))
                    .filter(read -> Arrays.equals(StoredJson.write(read), envelope));
        } catch (JacksonException e) {
            return Optional.empty();
        }
    }
}
