package dev.countersign.hosts;

/** The kinds of host, and what the rest of the server has to know about each. */
public enum HostKind {
    GITEA(StatusGate.BY_NAME),
    FORGEJO(StatusGate.BY_NAME),
    GITHUB(StatusGate.PINNED),
    GITLAB(StatusGate.BY_PIPELINE);

    /** How a host holds a merge back for our status. */
    public enum StatusGate {
        /** It requires the status, and takes it from us alone. */
        PINNED,
        /** It requires the status, and takes it from any writer. */
        BY_NAME,
        /** It requires a green pipeline, with our status in it or without. */
        BY_PIPELINE
    }

    private final StatusGate gate;

    HostKind(StatusGate gate) {
        this.gate = gate;
    }

    /** Whether {@link GitHost#ci} is there. */
    public boolean hasCi() {
        return this == GITHUB || this == GITLAB;
    }

    /** Whether its CODEOWNERS files hold regular expressions. */
    public boolean hasOwnCodeOwnersSyntax() {
        return this == GITEA || this == FORGEJO;
    }

    /** Whether it has teams, which can be asked for a review as a whole. */
    public boolean hasTeams() {
        return this != GITLAB;
    }

    /** Whether it sends a webhook when someone's access to a repository changes. */
    public boolean announcesAccess() {
        return this == GITHUB;
    }

    /** Whether policy files on it name projects, groups and users by the host's own ids. */
    public boolean hasPolicyIds() {
        return this == GITLAB;
    }

    public StatusGate gate() {
        return gate;
    }
}
