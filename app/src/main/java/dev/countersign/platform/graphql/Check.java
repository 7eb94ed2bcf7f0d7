package dev.countersign.platform.graphql;

import java.util.List;

/** The answer to "may this happen?". It is allowed exactly when there is no reason against it. */
public record Check(List<Reason> reasonDetails) {
    public enum Code {
        SHA_MISMATCH,
        TARGET_MISMATCH,
        NOT_OPEN,
        FACTS_PENDING,
        BLOCKED_BY_POLICY,
        ARCHIVED,
        NO_ACCESS,
        PROTECTED_BRANCH
    }

    public record Reason(Code code, String message) {}

    public static Check refused(Code code, String message) {
        return new Check(List.of(new Reason(code, message)));
    }

    public boolean allowed() {
        return reasonDetails.isEmpty();
    }

    public List<String> reasons() {
        return reasonDetails.stream().map(Reason::message).toList();
    }
}
