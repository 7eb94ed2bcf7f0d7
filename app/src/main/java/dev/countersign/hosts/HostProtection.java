package dev.countersign.hosts;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A branch protection rule.
 *
 * @param name a branch, or a pattern in the host's own syntax
 * @param gated whether all that {@link GitHost#requireStatus} sets is in place
 * @param statusFor the branch or rule that our status is required for, if it is; a renamed rule still has its old name here
 * @param pushers the logins that may push by name, in lower case
 * @param bypassers who may merge past a required status: each account as its {@link GitHost#bypassKey}, and anyone else as
 *     an entry that no account has. They leave {@code gated} true. Null where no list can name single accounts
 */
public record HostProtection(
        String name,
        boolean allowForcePush,
        boolean gated,
        @Nullable String statusFor,
        Pushes pushes,
        Set<String> pushers,
        @Nullable Set<String> bypassers) {
    /** In {@link GitHost#gateSettings}, what comes before the context of a required check. */
    public static final String CHECK = "check/";

    /** One without a bypass list. */
    public HostProtection(
            String name,
            boolean allowForcePush,
            boolean gated,
            @Nullable String statusFor,
            Pushes pushes,
            Set<String> pushers) {
        this(name, allowForcePush, gated, statusFor, pushes, pushers, null);
    }

    /** Who else may push without a merge request. */
    public enum Pushes {
        NOBODY,
        /** Teams or deploy keys, or anyone to certain files. */
        SOME,
        ANY_WRITER
    }

    /** Whether nobody may push but these, in lower case. */
    public boolean isClosedToAllBut(Set<String> logins) {
        return pushes == Pushes.NOBODY && logins.containsAll(pushers);
    }

    public boolean isExactlyFor(String branch) {
        return name.replace("\\", "").equalsIgnoreCase(branch);
    }
}
