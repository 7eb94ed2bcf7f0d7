package dev.countersign.hosts;

/** A commit status. An adapter shortens the description to what its host takes. */
public record HostStatus(String context, State state, String description) {
    public enum State {
        SUCCESS,
        PENDING,
        FAILURE,
        ERROR
    }

    /** With a description of at most so many characters. */
    public HostStatus shortened(int codePoints) {
        return new HostStatus(context, state, HostTexts.shorten(description, codePoints));
    }

    /** A status found on the host. Any state that would let a merge through reads as {@code SUCCESS}. */
    public record Posted(State state, String description, String creatorId) {}
}
