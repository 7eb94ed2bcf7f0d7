package dev.countersign.platform;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletResponse;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;

/** Turns what a route throws into an {@link ApiError}. An unexpected fault shows only an id; the log has the rest. */
@RestControllerAdvice
class ApiErrorAdvice {
    private static final Logger LOG = LoggerFactory.getLogger(ApiErrorAdvice.class);

    @ExceptionHandler
    ResponseEntity<ApiError> refused(RefusalException refusal) {
        HttpStatus status = switch (refusal.problems().get(0).code()) {
            case INVALID_INPUT, INVALID_POLICY -> HttpStatus.BAD_REQUEST;
            case ALREADY_EXISTS, CONFLICT -> HttpStatus.CONFLICT;
            case LIMIT_EXCEEDED -> HttpStatus.CONTENT_TOO_LARGE;
            case NOT_ALLOWED, BLOCKED_BY_POLICY -> HttpStatus.FORBIDDEN;
            case HOST_ERROR -> HttpStatus.BAD_GATEWAY;
        };
        return ApiError.response(status, refusal.problems().get(0).text());
    }

    @ExceptionHandler
    ResponseEntity<ApiError> missing(NotFoundException missing) {
        return ApiError.response(HttpStatus.NOT_FOUND, requireNonNull(missing.getMessage()));
    }

    @ExceptionHandler
    ResponseEntity<ApiError> forbidden(ForbiddenException forbidden) {
        return ApiError.response(HttpStatus.FORBIDDEN, requireNonNull(forbidden.getMessage()));
    }

    @ExceptionHandler
    ResponseEntity<ApiError> other(Exception fault, HttpServletResponse response) throws Exception {
        // Half a download must not end as a whole one does. The server drops the connection instead.
        if (response.isCommitted()) {
            throw fault;
        }
        if (fault instanceof ErrorResponse known) {
            HttpStatus status = HttpStatus.valueOf(known.getStatusCode().value());
            return ApiError.response(status, requireNonNullElse(known.getBody().getDetail(), status.getReasonPhrase()));
        }
        UUID incident = UUID.randomUUID();
        LOG.error("Internal error {}", incident, fault);
        return ApiError.response(HttpStatus.INTERNAL_SERVER_ERROR, "Internal error " + incident);
    }
}
