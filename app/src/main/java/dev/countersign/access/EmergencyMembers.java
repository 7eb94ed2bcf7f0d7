package dev.countersign.access;

import dev.countersign.platform.Tx;
import java.util.UUID;

/** Knows who is on call. */
public interface EmergencyMembers {
    /** Whether the person is in the emergency group of this group or project, or of a group above it. */
    boolean includes(Tx tx, UUID namespace, UUID person);
}
