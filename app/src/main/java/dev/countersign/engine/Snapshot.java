package dev.countersign.engine;

import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every fact that one decision rests on. People are named by username throughout.
 *
 * @param now the only clock that evaluation reads
 * @param unknown facts that could not be read whole; a rule that needs one does not pass
 */
public record Snapshot(
        Instant now,
        ProjectFacts project,
        List<Person> users,
        Change mergeRequest,
        Scans scans,
        List<Vulnerability> vulnerabilities,
        List<Fact> unknown) {

    /**
     * The project that the merge request is in.
     *
     * @param id the project's number
     * @param protectedBranches names and patterns
     * @param groups ancestors, root first; none for a personal project
     */
    public record ProjectFacts(
            long id,
            String path,
            String defaultBranch,
            List<String> protectedBranches,
            List<Long> complianceFrameworks,
            List<GroupRef> groups,
            boolean archived,
            List<HeldBranch> heldBranches) {

        /** The same project, with one more protected branch or pattern. */
        public ProjectFacts protecting(String branch) {
            List<String> more = Stream.concat(protectedBranches.stream(), Stream.of(branch))
                    .distinct()
                    .toList();
            return new ProjectFacts(
                    id, path, defaultBranch, more, complianceFrameworks, groups, archived, heldBranches);
        }
    }

    /** A branch that was renamed, or ceased to be the default, on a host. The rules that covered it still do. */
    public record HeldBranch(String name, String formerName, boolean wasDefault) {}

    public record GroupRef(long id, String path) {}

    /**
     * Someone who could approve, or who has acted on the merge request.
     *
     * @param role on this project; null for someone who is no member of it
     * @param groups direct memberships
     * @param customRoles the numbers of those that they hold on this project
     * @param formerIds the ids of the users that were merged into this one, which policies may still name
     * @param barredBecause why they can neither approve nor bypass, as a phrase such as "is blocked"
     */
    public record Person(
            long id,
            String username,
            @Nullable String role,
            List<GroupRef> groups,
            List<Long> customRoles,
            List<Long> formerIds,
            @Nullable String barredBecause) {}

    public enum Fact {
        FILES,
        COMMITS,
        REVIEWS,
        COMMENTS,
        LABELS,
        STATUSES,
        WORKFLOWS,
        USERS,
        VULNERABILITIES,
        COMPONENTS
    }
}
