package dev.countersign.engine;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every fact that one decision rests on. People are named by username throughout.
 *
 * @param now the only clock that evaluation reads
 * @param unknown facts that could not be read whole; a rule that needs one does not pass
 * @param codeowners the text of the target branch's CODEOWNERS file; null when it has none
 */
public record Snapshot(
        Instant now,
        ProjectFacts project,
        List<Person> users,
        Change mergeRequest,
        Scans scans,
        List<Vulnerability> vulnerabilities,
        List<Fact> unknown,
        @Nullable String codeowners) {

    /**
     * The project that the merge request is in.
     *
     * @param id the project's number
     * @param protectedBranches names and patterns
     * @param groups ancestors, root first; none for a personal project
     * @param properties the host's custom properties that are set
     */
    public record ProjectFacts(
            long id,
            String path,
            String defaultBranch,
            List<String> protectedBranches,
            List<Long> complianceFrameworks,
            List<GroupRef> groups,
            boolean archived,
            List<HeldBranch> heldBranches,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, Property> properties) {

        /** What is empty is not stored, and comes back as null. */
        public ProjectFacts {
            properties = Objects.requireNonNullElse(properties, Map.of());
        }

        /** The same project, with one more protected branch or pattern. */
        public ProjectFacts protecting(String branch) {
            List<String> more = Stream.concat(protectedBranches.stream(), Stream.of(branch))
                    .distinct()
                    .toList();
            return new ProjectFacts(
                    id, path, defaultBranch, more, complianceFrameworks, groups, archived, heldBranches, properties);
        }
    }

    /** A custom property's value: one text, or a list of any length. */
    public record Property(List<String> values, boolean list) {}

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
     * @param permission on this repository; null for someone who has none
     * @param teams each as {@code organization/slug}
     */
    public record Person(
            long id,
            String username,
            @Nullable String role,
            List<GroupRef> groups,
            List<Long> customRoles,
            List<Long> formerIds,
            @Nullable String barredBecause,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            RepositoryPermission permission,

            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> organizations,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> teams) {

        /** What is empty is not stored, and comes back as null. */
        public Person {
            organizations = Objects.requireNonNullElse(organizations, List.of());
            teams = Objects.requireNonNullElse(teams, List.of());
        }
    }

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
        COMPONENTS,
        PROPERTIES,
        CODEOWNERS
    }
}
