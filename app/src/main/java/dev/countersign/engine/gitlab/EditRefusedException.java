package dev.countersign.engine.gitlab;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Diagnostic;
import java.util.List;

/** Why a {@link PolicyEdit} cannot be made. */
public final class EditRefusedException extends RuntimeException {
    public enum Reason {
        /** The policy that was sent has {@link #faults}. */
        INVALID_POLICY,
        /** The file cannot be read, or would not be valid afterwards. */
        INVALID_FILE,
        NAME_TAKEN,
        /** The file has no one policy of that name, or it cannot be changed by itself. */
        CONFLICT
    }

    private final Reason reason;
    private final List<Diagnostic> faults;

    EditRefusedException(Reason reason, String message) {
        super(message);
        this.reason = reason;
        this.faults = List.of();
    }

    EditRefusedException(List<Diagnostic> faults) {
        super(faults.get(0).message());
        this.reason = Reason.INVALID_POLICY;
        this.faults = List.copyOf(faults);
    }

    public Reason reason() {
        return reason;
    }

    /** With their places in the policy that was sent. */
    public List<Diagnostic> faults() {
        return faults;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
