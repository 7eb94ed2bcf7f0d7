package dev.countersign.access;

import dev.countersign.platform.Tx;

/** Knows whom policies accept as approvers. */
public interface ApproverPools {
    /** False for anything but a merge request. */
    boolean isEligible(Tx tx, Resource resource, String username);
}
