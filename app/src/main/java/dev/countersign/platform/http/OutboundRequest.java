package dev.countersign.platform.http;

import java.net.URI;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request.
 *
 * @param body if there is one; JSON unless a header says otherwise
 * @param maxBytes how much of the answer's body is read
 */
public record OutboundRequest(
        String method,
        URI uri,
        Map<String, String> headers,
        @Nullable String body,
        int maxBytes) {

    /** Leaves out the headers and the body, which hold credentials. */
    @Override
    public String toString() {
        return method + " " + uri.getHost() + uri.getRawPath();
    }
}
