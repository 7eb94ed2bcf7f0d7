package dev.countersign.hosts;

import java.util.Map;

/** Who may use a repository: teams by their id, and accounts, among which some hosts list those teams' members too. */
public record HostAccess(Map<String, Level> teams, Map<HostAccount, Level> accounts) {
    /** What may be done to the code, least first. */
    public enum Level {
        READ,
        TRIAGE,
        WRITE,
        MAINTAIN,
        ADMIN,
        OWNER
    }
}
