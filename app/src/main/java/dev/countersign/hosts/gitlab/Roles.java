package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccess;
import java.util.Optional;

/** GitLab's access levels. */
final class Roles {
    static final long NO_ONE = 0;
    static final long GUEST = 10;
    static final long REPORTER = 20;
    static final long DEVELOPER = 30;
    static final long MAINTAINER = 40;
    static final long OWNER = 50;

    private Roles() {}

    /** Empty for those who cannot read the code. */
    static Optional<HostAccess.Level> onCode(long role) {
        if (role >= MAINTAINER) {
            return Optional.of(role >= OWNER ? HostAccess.Level.OWNER : HostAccess.Level.MAINTAIN);
        }
        if (role >= REPORTER) {
            return Optional.of(role >= DEVELOPER ? HostAccess.Level.WRITE : HostAccess.Level.READ);
        }
        return Optional.empty();
    }
}
