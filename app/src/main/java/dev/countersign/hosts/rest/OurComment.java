package dev.countersign.hosts.rest;

import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Keeps our one comment on a merge request. */
public final class OurComment {
    private static final String MARKER = "<!-- countersign -->";

    /** One merge request's comments. */
    public interface Comments {
        /** Returns false if the comment is gone, or is not ours to edit. */
        boolean edit(String id, String text);

        /** The id of the first that our account wrote and whose text passes. */
        Optional<String> find(Predicate<String> text);

        /** Returns its id. */
        String add(String text);
    }

    private OurComment() {}

    /** As {@link GitHost#putComment}. Anyone can write the marker, and our account may be a person's too, so it takes both. */
    public static String put(Comments thread, @Nullable String knownId, String markdown) {
        String text = MARKER + "\n\n" + markdown;
        // The known comment needs no marker: any writer can edit that out.
        if (knownId != null && thread.edit(knownId, text)) {
            return knownId;
        }
        return thread.find(body -> body.startsWith(MARKER))
                .filter(id -> thread.edit(id, text))
                .orElseGet(() -> thread.add(text));
    }
}
