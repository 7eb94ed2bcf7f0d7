package dev.countersign.mergerequests;

import dev.countersign.platform.Tx;

/** Knows whom policies accept as approvers. */
public interface ApproverPools {
    boolean isEligible(Tx tx, MergeRequest mergeRequest, String username);
}
