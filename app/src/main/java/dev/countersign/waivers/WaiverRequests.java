package dev.countersign.waivers;

import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.decisions.LiftablePolicies;
import dev.countersign.decisions.LiftablePolicies.Liftable;
import dev.countersign.engine.Finding;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.mergerequests.StoredWaiver.Kind;
import dev.countersign.mergerequests.StoredWaiver.Subject;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The three ways in which a waiver begins. */
@Component
class WaiverRequests {
    record Request(
            String projectPath,
            String policy,
            @Nullable String iid,
            @Nullable String sha,
            @Nullable String targetBranch,
            @Nullable String finding,
            @Nullable String license,
            @Nullable String component,
            String reason,
            Instant expiresAt) {}

    record Emergency(
            String projectPath,
            String iid,
            @Nullable String sha,
            String reason,
            @Nullable Instant expiresAt) {}

    record Bypass(
            String projectPath,
            String iid,
            List<String> securityPolicyIds,
            String reason,
            @Nullable Instant expiresAt) {}

    /** The uncovered policies, by name, still hold the change back. */
    record Taken(StoredWaiver waiver, List<String> uncovered) {}

    private static final int MAX_ITEM = 2000;

    private final PermittedNamespaces permitted;
    private final LiftablePolicies liftable;
    private final EmergencyGroups emergencyGroups;
    private final Limits limits;

    WaiverRequests(
            PermittedNamespaces permitted, LiftablePolicies liftable, EmergencyGroups emergencyGroups, Limits limits) {
        this.permitted = permitted;
        this.liftable = liftable;
        this.emergencyGroups = emergencyGroups;
        this.limits = limits;
    }

    /** Asking the same again gives the first request. */
    StoredWaiver request(Tx tx, Caller caller, Request input) {
        Project project = lockedProject(tx, input.projectPath());
        if (Stream.of(input.iid(), input.finding(), input.license())
                        .filter(Objects::nonNull)
                        .count()
                != 1) {
            throw RefusalException.invalid("Give exactly one of iid, finding and license.");
        }
        if ((input.component() != null && input.license() == null)
                || ((input.sha() != null || input.targetBranch() != null) && input.iid() == null)) {
            throw RefusalException.invalid("component goes only with license, and sha and targetBranch only with iid.");
        }
        String reason = WaiverInputs.reason("reason", input.reason());
        Instant end = WaiverInputs.end(tx, input.expiresAt(), limits.waiverLife());
        MergeRequest mergeRequest = input.iid() == null
                ? null
                : WaiverInputs.mergeRequest(tx, project, input.iid(), input.sha(), input.targetBranch());
        List<Liftable> policy = List.of(
                mergeRequest == null
                        ? WaiverInputs.policy(
                                liftable.overScans(tx, project),
                                input.policy(),
                                "the findings and licences of " + project.fullPath())
                        : WaiverInputs.policy(
                                liftable.on(tx, project, mergeRequest, caller.label()),
                                input.policy(),
                                mergeRequest.reference(project)));
        Subject subject = mergeRequest == null ? item(tx, project, input) : Subject.headOf(mergeRequest);
        return Waivers.like(tx, caller, project, Kind.STANDARD, policy, subject).stream()
                .filter(known ->
                        known.reason().equals(reason) && known.expiresAt().equals(end))
                .findFirst()
                .orElseGet(() -> Waivers.add(tx, caller, project, Kind.STANDARD, policy, subject, reason, end));
    }

    /** It also covers what passes at the moment, since a scan that is run again must not stop the same head. */
    Taken emergency(Tx tx, Caller caller, Emergency input) {
        Project project = lockedProject(tx, input.projectPath());
        MergeRequest mergeRequest = WaiverInputs.mergeRequest(tx, project, input.iid(), input.sha(), null);
        String reason = WaiverInputs.reason("reason", input.reason());
        Instant end = WaiverInputs.end(tx, input.expiresAt(), limits.emergencyWaiverLife());
        List<Liftable> all = liftable.on(tx, project, mergeRequest, caller.label());
        if (all.isEmpty()) {
            throw RefusalException.conflict(
                    "No policy applies to " + mergeRequest.reference(project) + ", so there is nothing to waive.");
        }
        List<Liftable> covered = all.stream()
                .filter(policy -> policy.namesCaller()
                        || policy.links().stream()
                                .allMatch(link -> emergencyGroups.includes(tx, link, caller.userId())))
                .toList();
        if (covered.isEmpty()) {
            throw RefusalException.notAllowed(
                    "An emergency waiver takes a member of the emergency group where a policy is linked, or someone whom its"
                            + " bypass_settings name. You are neither for any policy on "
                            + mergeRequest.reference(project) + ". Ask for a waiver with waiverRequest.");
        }
        Subject subject = Subject.headOf(mergeRequest);
        return new Taken(
                Waivers.like(tx, caller, project, Kind.EMERGENCY, covered, subject).stream()
                        // A call that is repeated, as after a lost answer, finds the first. One that would lift more
                        // does not.
                        .filter(known -> known.reason().equals(reason)
                                && (input.expiresAt() == null
                                        || known.expiresAt().equals(end))
                                && covered.stream().noneMatch(Liftable::blocks))
                        .findFirst()
                        .orElseGet(
                                () -> Waivers.add(tx, caller, project, Kind.EMERGENCY, covered, subject, reason, end)),
                all.stream()
                        .filter(policy -> policy.blocks() && !covered.contains(policy))
                        .map(Liftable::name)
                        .toList());
    }

    /** Asking again changes nothing while the first holds. The note follows the reason. */
    MergeRequest bypass(Tx tx, Caller caller, Bypass input, String note) {
        Project project = lockedProject(tx, input.projectPath());
        Strangers.refuse(tx, project, caller.userId());
        MergeRequest mergeRequest = WaiverInputs.mergeRequest(tx, project, input.iid(), null, null);
        if (input.reason().isBlank() || input.securityPolicyIds().isEmpty()) {
            throw RefusalException.invalid("Name at least one policy, and give a reason.");
        }
        String reason = WaiverInputs.reason("reason", input.reason()) + note;
        Instant end = WaiverInputs.end(tx, input.expiresAt(), limits.waiverLife());
        List<Liftable> all = liftable.on(tx, project, mergeRequest, caller.label());
        Subject subject = Subject.headOf(mergeRequest);
        for (String id : input.securityPolicyIds()) {
            Liftable policy = all.stream()
                    .filter(each -> each.id().equals(id))
                    .findFirst()
                    .orElseThrow(NotFoundException::new);
            if (!policy.takesCallersBypass()) {
                throw RefusalException.notAllowed(
                        "The policy \"" + policy.name()
                                + "\" does not let you lift it. That takes a place in its bypass_settings or, if it only warns, the developer role.");
            }
            if (Waivers.like(tx, caller, project, Kind.BYPASS, List.of(policy), subject)
                    .isEmpty()) {
                Waivers.add(tx, caller, project, Kind.BYPASS, List.of(policy), subject, reason, end);
            }
        }
        return MergeRequests.get(tx, mergeRequest.key());
    }

    private Subject item(Tx tx, Project project, Request input) {
        String fingerprint = item("finding", input.finding());
        if (fingerprint == null) {
            return new Subject(
                    null,
                    null,
                    null,
                    null,
                    null,
                    null,
                    item("license", input.license()),
                    item("component", input.component()));
        }
        Finding finding = liftable.finding(tx, project, fingerprint)
                .orElseThrow(
                        () -> RefusalException.invalid("No vulnerability or open merge request of " + project.fullPath()
                                + " has a finding with the fingerprint " + Inputs.quote(fingerprint) + "."));
        return new Subject(
                null,
                null,
                null,
                fingerprint,
                finding.name() == null ? null : Inputs.storable(finding.name()),
                finding.severity(),
                null,
                null);
    }

    private Project lockedProject(Tx tx, String path) {
        Project project = permitted.project(tx, path, Permission.REQUEST_POLICY_BYPASS);
        tx.lock(project.key());
        return project;
    }

    private static @Nullable String item(String field, @Nullable String value) {
        if (value != null && value.isBlank()) {
            throw RefusalException.invalid(field + " must not be empty.");
        }
        return value == null ? null : Inputs.text(field, value.strip(), MAX_ITEM);
    }
}
