package dev.countersign.access;

import dev.countersign.platform.Tx;
import java.util.Optional;

/** Knows what policies forbid to everyone, owners too. */
public interface PolicyLocks {
    /** A sentence that names the policy, if one takes this permission away here. */
    Optional<String> against(Tx tx, Permission permission, Resource resource);
}
