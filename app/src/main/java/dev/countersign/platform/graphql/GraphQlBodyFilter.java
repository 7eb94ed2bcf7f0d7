package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.platform.ApiError;
import dev.countersign.platform.Limits;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;
import org.springframework.web.filter.OncePerRequestFilter;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Refuses a GraphQL request that is too large or is not the JSON that GraphQL expects, and says which. */
@Component
class GraphQlBodyFilter extends OncePerRequestFilter {
    private final JsonMapper json;
    private final DataSize limit;

    GraphQlBodyFilter(JsonMapper json, Limits limits) {
        this.json = json;
        this.limit = limits.graphqlRequestSize();
    }

    @Override
    protected boolean shouldNotFilter(HttpServletRequest request) {
        return !request.getMethod().equals("POST") || !request.getServletPath().equals("/graphql");
    }

    @Override
    protected void doFilterInternal(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws ServletException, IOException {
        String type = requireNonNullElse(request.getContentType(), "").toLowerCase(Locale.ROOT);
        if (!type.matches("application/json\\s*(;.*)?")) {
            ApiError.send(
                    response, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "Send the header \"Content-Type: application/json\".");
            return;
        }
        byte[] body = request.getInputStream().readNBytes(Math.toIntExact(limit.toBytes() + 1));
        if (body.length > limit.toBytes()) {
            ApiError.send(
                    response,
                    HttpStatus.CONTENT_TOO_LARGE,
                    "The request is larger than the limit of " + limit.toBytes() + " bytes.");
            return;
        }
        String fault = fault(body);
        if (fault != null) {
            ApiError.send(response, HttpStatus.BAD_REQUEST, fault);
            return;
        }
        chain.doFilter(new Replayed(request, body), response);
    }

    private @Nullable String fault(byte[] body) {
        JsonNode request;
        try {
            request = json.readTree(body);
        } catch (JacksonException e) {
            return e.getLocation() == null
                    ? "The body is not valid JSON."
                    : "The body is not valid JSON: see line %d, column %d."
                            .formatted(
                                    e.getLocation().getLineNr(), e.getLocation().getColumnNr());
        }
        if (!request.path("query").isString()
                || request.path("query").asString().isBlank()) {
            return "The body must be a JSON object with the GraphQL text under \"query\".";
        }
        if (request.hasNonNull("operationName") && !request.get("operationName").isString()) {
            return "\"operationName\" must be a string.";
        }
        return Stream.of("variables", "extensions")
                .filter(key -> request.hasNonNull(key) && !request.get(key).isObject())
                .map(key -> "\"" + key + "\" must be a JSON object.")
                .findFirst()
                .orElse(null);
    }

    /** The request, with the body that the filter has already taken from it. */
    private static final class Replayed extends HttpServletRequestWrapper {
        private final ByteArrayInputStream body;

        Replayed(HttpServletRequest request, byte[] body) {
            super(request);
            this.body = new ByteArrayInputStream(body);
        }

        @Override
        public ServletInputStream getInputStream() {
            return new ServletInputStream() {
                @Override
                public int read() {
                    return body.read();
                }

                @Override
                public int read(byte[] buffer, int offset, int length) {
                    return body.read(buffer, offset, length);
                }

                @Override
                public boolean isFinished() {
                    return body.available() == 0;
                }

                @Override
                public boolean isReady() {
                    return true;
                }

                @Override
                public void setReadListener(ReadListener listener) {
                    throw new IllegalStateException("The body has been read already");
                }
            };
        }
    }
}
