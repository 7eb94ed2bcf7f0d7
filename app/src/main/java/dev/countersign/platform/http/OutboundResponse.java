package dev.countersign.platform.http;

import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An answer of any status; a redirect is not followed.
 *
 * @param headers by lower-case name
 * @param cut whether the body went on beyond the request's {@code maxBytes}
 */
@SuppressWarnings("ArrayRecordComponent") // Read once and never compared.
public record OutboundResponse(int status, Map<String, String> headers, byte[] body, boolean cut) {
    public @Nullable String header(String name) {
        return headers.get(name.toLowerCase(Locale.ROOT));
    }
}
