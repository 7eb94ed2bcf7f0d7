package dev.countersign.engine.policybot;

import dev.countersign.engine.Snapshot;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Whom the names in one policy stand for on the server, where a login on a host need not be a person's username.
 *
 * @param people with their teams and organizations under the names that the policy has for them
 * @param usernames by the {@link #key} of each user's name that stands for someone
 * @param unknownOrganizations the keys of those of whose members and teams we know nothing
 */
public record Directory(
        List<Snapshot.Person> people, Map<String, String> usernames, List<String> unknownOrganizations) {

    /** Goes before a name from CODEOWNERS, which may be on another host than the policy, and so mean someone else. */
    public static final String OWNER_MARK = "@";

    public static String key(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    /** That of a team, or the name itself if it is an organization's. */
    public static String organizationOf(String name) {
        int slash = name.indexOf('/');
        return slash < 0 ? name : name.substring(0, slash);
    }
}
