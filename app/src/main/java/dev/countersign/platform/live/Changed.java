package dev.countersign.platform.live;

import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.UUID;

/** Publish it in a transaction, and whoever watches one of these keys looks again after the commit. */
public record Changed(Tx tx, Collection<UUID> keys) {
    public static void announce(Tx tx, UUID key) {
        tx.publish(new Changed(tx, List.of(key)));
    }
}
