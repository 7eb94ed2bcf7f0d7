package dev.countersign.previews;

import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;

/** Those whom a preview is shown to. It is worked out once for everyone, and every count and list is read for an audience. */
public interface Audience {
    /** Whether they may see the project and its merge requests. */
    Condition sees(Field<UUID> project);
}
