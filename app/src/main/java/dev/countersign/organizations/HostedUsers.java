package dev.countersign.organizations;

import dev.countersign.platform.Tx;

/** Knows which users stand for an account on a Git host. */
public interface HostedUsers {
    boolean hasHostAccount(Tx tx, User user);
}
