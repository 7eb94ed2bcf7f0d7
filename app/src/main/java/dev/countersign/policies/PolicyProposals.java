package dev.countersign.policies;

import dev.countersign.access.Caller;
import dev.countersign.organizations.Project;
import java.util.Optional;

/** Reaches the files of a policy project that lives on a Git host. Both calls wait on the host: hold no transaction. */
public interface PolicyProposals {
    /**
     * The file on the default branch.
     *
     * @param text empty when there is no such file
     */
    record Current(String path, String sha, Optional<String> text) {}

    record Proposed(String branch, long iid, String webUrl) {}

    Current read(Caller caller, Project policyProject, String path);

    /** Opens a merge request, with the caller as its author, that gives the file this text on top of {@code base}. */
    Proposed propose(Caller caller, Project policyProject, Current base, String text, String title);
}
