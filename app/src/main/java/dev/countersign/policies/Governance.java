package dev.countersign.policies;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Project;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that governs one project.
 *
 * @param policies the enabled ones in whose scope it is, each once, in an order that the file's has no bearing on
 * @param listed the same of the policy-bot and Rego files in policy projects that decide merges
 * @param forRuns the same of the Rego files that decide runs
 * @param own the policy-bot files that its repository has, or shares with its owner's others
 * @param unreadable the linked policy projects that have never had a valid file
 * @param policyProject whether the project is itself linked as one, so that changes to its file are checked
 */
public record Governance(
        List<Applied> policies,
        List<Listed> listed,
        List<Listed> forRuns,
        OwnPolicies own,
        List<Unreadable> unreadable,
        boolean policyProject,
        Rollout rollout) {

    static final Governance NONE =
            new Governance(List.of(), List.of(), List.of(), OwnPolicies.NONE, List.of(), false, Rollout.ENFORCED);

    /** The id of the outcome for a change that would break a policy file. */
    public static final String PROPOSED_ID = "proposed-policy-file";

    /** A policy, with the groups or projects through whose links it applies. */
    public record Applied(UUID key, String checksum, BoundPolicy bound, Set<UUID> linkedAt) {
        public ApprovalPolicy policy() {
            return bound.policy();
        }
    }

    /** The held name is one that the repository had before a rename which nobody with authority has accepted. */
    public record Listed(
            UUID key,
            String checksum,
            UUID policyProjectKey,
            Set<UUID> linkedAt,
            @Nullable String heldName) {
        public String id() {
            return StoredPolicy.id(key);
        }
    }

    public record Unreadable(String id, String policyProjectPath, String reason) {
        /** Without a file that is to blame, the policy project has none. */
        static Unreadable of(Project policyProject, Optional<PolicyFileState> neverValid) {
            String reason = neverValid
                    .map(file -> file.notValidIn(policyProject))
                    .orElse("The policy project " + policyProject.fullPath() + " has no " + PolicyFileRows.EXPECTED
                            + " on its default branch. Add the file, or unlink the project.");
            return new Unreadable(policyProject.id(), policyProject.fullPath(), reason);
        }
    }

    static Set<UUID> linkedAt(List<Applied> policies) {
        return policies.stream().flatMap(applied -> applied.linkedAt().stream()).collect(toSet());
    }

    /** The part that binds. Nothing else may hold a change back, or change anything on a host. */
    public Governance enforced() {
        if (!rollout.observesAny()) {
            return this;
        }
        return new Governance(
                policies.stream()
                        .filter(each -> !rollout.observes(each.linkedAt()))
                        .toList(),
                listed.stream()
                        .filter(each -> !rollout.observes(each.linkedAt()))
                        .toList(),
                forRuns.stream()
                        .filter(each -> !rollout.observes(each.linkedAt()))
                        .toList(),
                rollout.observedIds().contains(OwnPolicies.ID) ? OwnPolicies.NONE : own,
                unreadable.stream()
                        .filter(each -> !rollout.observedIds().contains(each.id()))
                        .toList(),
                policyProject && !rollout.observedIds().contains(PROPOSED_ID),
                new Rollout(Set.of(), Set.of(), rollout.botsByLink()));
    }

    /** The ids of the outcomes that do not bind. */
    public Set<String> observedIds() {
        if (!rollout.observesAny()) {
            return Set.of();
        }
        Set<String> ids = new TreeSet<>(rollout.observedIds());
        policies.stream()
                .filter(each -> rollout.observes(each.linkedAt()))
                .forEach(each -> ids.add(each.bound().id()));
        Stream.concat(listed.stream(), forRuns.stream())
                .filter(each -> rollout.observes(each.linkedAt()))
                .forEach(each -> ids.add(each.id()));
        return ids;
    }

    /** The ids of GitLab's policies whose every link exempts this very row of {@code users}. */
    public List<String> exempting(UUID account) {
        return rollout.botsByLink().isEmpty()
                ? List.of()
                : policies.stream()
                        .filter(each -> each.linkedAt().stream()
                                .allMatch(link -> rollout.botsByLink()
                                        .getOrDefault(link, Set.of())
                                        .contains(account)))
                        .map(each -> each.bound().id())
                        .toList();
    }

    /** Whether nothing has a say over its merges. */
    public boolean isEmpty() {
        return policies.isEmpty() && listed.isEmpty() && !own.governs() && unreadable.isEmpty() && !policyProject;
    }

    /** Whether some policy-bot or Rego file decides merges into the branch. */
    public boolean hasFileFor(String branch) {
        return !listed.isEmpty() || own.forBranch(branch).isPresent();
    }

    /** The files that hold a change back: the linked ones that are not valid, and the one that it would put in force if that is not. */
    public List<Unreadable> unreadableWith(Project project, String targetBranch, List<String> proposedFaults) {
        if (proposedFaults.isEmpty() || !policyProject || !targetBranch.equals(project.defaultBranch())) {
            return unreadable;
        }
        Unreadable proposed = new Unreadable(
                PROPOSED_ID,
                proposedFaults.get(0).startsWith(Manifest.FOLDER) ? Manifest.FOLDER : PolicyFile.PATH,
                "This change would leave no valid policy file. " + String.join(" ", proposedFaults));
        return Stream.concat(unreadable.stream(), Stream.of(proposed)).toList();
    }

    /**
     * The branches that we protect on a connected project, as names and patterns. A pattern of wildcards alone names
     * no branch: taking it at its word would stop every push to every feature branch.
     */
    public List<String> branchesToProtect(Project project) {
        if (isEmpty()) {
            return List.of();
        }
        Stream<String> named = policies.stream()
                .flatMap(applied -> applied.policy().namedBranches().stream())
                .filter(name -> !name.replace("*", "").isEmpty());
        return Stream.concat(Stream.of(project.defaultBranch()), named)
                .distinct()
                .toList();
    }
}
