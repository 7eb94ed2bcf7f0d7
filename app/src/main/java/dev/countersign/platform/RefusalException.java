package dev.countersign.platform;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request that the caller can mend. It undoes the transaction, and a mutation returns it in {@code errors}. */
public final class RefusalException extends RuntimeException {
    public enum Code {
        INVALID_INPUT,
        ALREADY_EXISTS,
        CONFLICT,
        LIMIT_EXCEEDED,
        NOT_ALLOWED,
        BLOCKED_BY_POLICY,
        INVALID_POLICY,
        HOST_ERROR
    }

    /** One thing that is wrong, with its place when it is in a file. */
    public record Problem(
            Code code,
            String message,
            @Nullable Integer line,
            @Nullable Integer column) {
        /** The message, after its place. */
        public String text() {
            return line == null ? message : "Line " + line + ", column " + column + ": " + message;
        }
    }

    private final List<Problem> problems;

    public RefusalException(Code code, String message) {
        this(List.of(new Problem(code, message, null, null)));
    }

    public RefusalException(List<Problem> problems) {
        super(problems.get(0).text());
        this.problems = List.copyOf(problems);
    }

    public static RefusalException invalid(String message) {
        return new RefusalException(Code.INVALID_INPUT, message);
    }

    public static RefusalException duplicate(String message) {
        return new RefusalException(Code.ALREADY_EXISTS, message);
    }

    public static RefusalException conflict(String message) {
        return new RefusalException(Code.CONFLICT, message);
    }

    public static RefusalException notAllowed(String message) {
        return new RefusalException(Code.NOT_ALLOWED, message);
    }

    public List<Problem> problems() {
        return problems;
    }
}
