package dev.countersign.hosts;

import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A commit status. An adapter shortens the description to what its host takes.
 *
 * @param link the page that explains it. It is sent along, and never read back or compared
 */
public record HostStatus(
        String context,
        State state,
        String description,
        @Nullable URI link) {
    public HostStatus(String context, State state, String description) {
        this(context, state, description, null);
    }

    public enum State {
        SUCCESS,
        PENDING,
        FAILURE,
        ERROR
    }

    /** With a description of at most so many characters, and without its link. */
    public HostStatus shortened(int codePoints) {
        return new HostStatus(context, state, HostTexts.shorten(description, codePoints));
    }

    public HostStatus linkedTo(@Nullable URI page) {
        return new HostStatus(context, state, description, page);
    }

    /** The body of a request that posts it, with the link added under the name that every host gives it. */
    public Map<String, Object> withLink(Map<String, ?> body) {
        Map<String, Object> whole = new HashMap<>(body);
        if (link != null) {
            whole.put("target_url", link.toString());
        }
        return whole;
    }

    /** A status found on the host. Any state that would let a merge through reads as {@code SUCCESS}. */
    public record Posted(State state, String description, String creatorId) {}
}
