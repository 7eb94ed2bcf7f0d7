package dev.countersign.evidence.format;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Wording;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which records an export holds.
 *
 * @param scopes a record needs one scope of each list
 * @param to the first instant that is left out
 */
public record Selection(
        @Nullable String group,
        @Nullable String framework,
        List<List<String>> scopes,
        @Nullable Instant from,
        @Nullable Instant to) {
    /** A period belongs if any of it is in the range. */
    public boolean includes(Link link) {
        return (to == null || link.at().isBefore(to))
                && (from == null || !requireNonNullElse(link.until(), link.at()).isBefore(from))
                && scopes.stream().allMatch(any -> any.stream().anyMatch(link::hasScope));
    }

    public Selection fromTheStart() {
        return new Selection(group, framework, scopes, null, to);
    }

    public String inWords() {
        return (group == null ? "the whole organization" : group)
                + (framework == null ? "" : ", framework " + Wording.quote(framework))
                + (from == null ? "" : ", from " + from)
                + (to == null ? "" : ", before " + to);
    }
}
