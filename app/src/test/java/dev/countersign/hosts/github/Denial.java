package dev.countersign.hosts.github;

import dev.countersign.testing.fake.FakeServer.Response;
import java.util.Map;

/** Ends a handler with one of GitHub's errors, which is then checked against the description like any other answer. */
final class Denial extends RuntimeException {
    private final int status;

    Denial(int status, String message) {
        super(message);
        this.status = status;
    }

    Response response() {
        return Response.json(status, Map.of("message", getMessage()));
    }
}
