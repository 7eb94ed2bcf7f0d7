package dev.countersign.organizations;

import dev.countersign.platform.Tx;

/** Knows which users stand for an account on a Git host. */
public interface HostedUsers {
    /** Whether the person is an imported user, or has had one merged into them. */
    boolean hasHostAccount(Tx tx, User user);

    /** Whether the user was made for a host's account, and is linked to nobody. */
    boolean isImported(Tx tx, User user);
}
