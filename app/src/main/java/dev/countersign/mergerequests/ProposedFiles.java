package dev.countersign.mergerequests;

import java.util.List;

/** Knows what a valid policy file is. */
public interface ProposedFiles {
    /** A sentence for each of its first few faults. */
    List<String> faults(byte[] policyFile);
}
