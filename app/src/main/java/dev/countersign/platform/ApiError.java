package dev.countersign.platform;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;

/** The body of an error outside GraphQL. It has the shape of GraphQL's, so that a client reads both alike. */
public record ApiError(List<Entry> errors) {
    public record Entry(String message) {}

    public static ResponseEntity<ApiError> response(HttpStatus status, String message) {
        return ResponseEntity.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .body(of(message));
    }

    /** For filters, which run before any controller. */
    public static void send(HttpServletResponse response, HttpStatus status, String message) throws IOException {
        sendJson(response, status, of(message));
    }

    public static void sendJson(HttpServletResponse response, HttpStatus status, Object body) throws IOException {
        response.setStatus(status.value());
        response.setContentType(MediaType.APPLICATION_JSON_VALUE);
        response.getOutputStream().write(StoredJson.write(body));
    }

    private static ApiError of(String message) {
        return new ApiError(List.of(new Entry(message)));
    }
}
