package dev.countersign.organizations;

import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What some people hold is about to change. A listener looks at how things stand, and leaves what it wants done afterwards.
 *
 * @param namespace where; null for everywhere
 */
public record MembersChanging(Tx tx, @Nullable Namespace namespace, Set<UUID> persons, List<Runnable> afterwards) {
    static void around(Tx tx, @Nullable Namespace namespace, Set<UUID> persons, Runnable change) {
        MembersChanging event = new MembersChanging(tx, namespace, persons, new ArrayList<>());
        tx.publish(event);
        change.run();
        event.afterwards.forEach(Runnable::run);
    }
}
