package dev.countersign.scans;

import static dev.countersign.db.Tables.VULNERABILITIES;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.audit.Audit;
import dev.countersign.engine.Finding;
import dev.countersign.engine.Vulnerability;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

@Controller
class TriageController {
    record StateInput(
            String id,
            Transition.@Nullable DismissalReason dismissalReason,
            @Nullable String comment) {}

    record FindingInput(
            String projectPath,
            String iid,
            String fingerprint,
            Transition.DismissalReason dismissalReason,
            @Nullable String comment) {}

    record TriagePayload(VulnerabilityController.View vulnerability) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;

    TriageController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
    }

    @MutationMapping
    TriagePayload vulnerabilityConfirm(@Argument StateInput input, @ContextValue Caller caller) {
        return triage(caller, input, Vulnerability.State.CONFIRMED);
    }

    @MutationMapping
    TriagePayload vulnerabilityDismiss(@Argument StateInput input, @ContextValue Caller caller) {
        return triage(caller, input, Vulnerability.State.DISMISSED);
    }

    @MutationMapping
    TriagePayload vulnerabilityResolve(@Argument StateInput input, @ContextValue Caller caller) {
        return triage(caller, input, Vulnerability.State.RESOLVED);
    }

    @MutationMapping
    TriagePayload vulnerabilityRevertToDetected(@Argument StateInput input, @ContextValue Caller caller) {
        return triage(caller, input, Vulnerability.State.DETECTED);
    }

    @MutationMapping
    TriagePayload securityFindingDismiss(@Argument FindingInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> {
            Project project = permitted.project(tx, input.projectPath(), Permission.TRIAGE_VULNERABILITY);
            tx.lock(project.key());
            MergeRequest mergeRequest = MergeRequests.get(tx, project, input.iid());
            if (MergeRequests.isAuthor(tx, mergeRequest, caller.userId())) {
                throw RefusalException.notAllowed("An author of " + mergeRequest.reference(project)
                        + " cannot dismiss its findings. Ask another maintainer.");
            }
            UUID key = tracked(tx, project, mergeRequest, input.fingerprint());
            return move(
                    tx,
                    project,
                    key,
                    transition(tx, caller, Vulnerability.State.DISMISSED, input.dismissalReason(), input.comment()));
        });
    }

    private TriagePayload triage(Caller caller, StateInput input, Vulnerability.State state) {
        return transactions.write(caller, tx -> {
            UUID key = Ids.parse(TrackedVulnerability.TYPE, input.id());
            UUID project = get(tx, key).projectKey();
            authorizer.require(tx, Permission.TRIAGE_VULNERABILITY, Resource.in(project));
            tx.lock(project);
            return move(
                    tx,
                    Namespaces.project(tx, project),
                    key,
                    transition(tx, caller, state, input.dismissalReason(), input.comment()));
        });
    }

    private static Transition transition(
            Tx tx,
            Caller caller,
            Vulnerability.State state,
            Transition.@Nullable DismissalReason reason,
            @Nullable String comment) {
        return new Transition(
                state, caller.userId(), reason, Inputs.description(requireNonNullElse(comment, "")), tx.now());
    }

    /** Recorded even if the state is the same, since a second person's word counts where the first one's does not. */
    private static TriagePayload move(Tx tx, Project project, UUID key, Transition transition) {
        Strangers.refuse(tx, project, requireNonNull(transition.userKey()));
        Vulnerabilities.move(tx, key, transition);
        VulnerabilityController.View view = VulnerabilityController.View.of(get(tx, key));
        Audit.record(
                tx,
                "vulnerability.triage",
                project.fullPath(),
                Map.of(
                        "id",
                        view.id(),
                        "state",
                        transition.state(),
                        "reason",
                        requireNonNullElse(transition.dismissalReason(), ""),
                        "comment",
                        transition.comment()));
        Projects.redecide(tx, project.key());
        return new TriagePayload(view);
    }

    /** Starts keeping the state of a finding of the merge request's head, unless it is kept already. */
    private static UUID tracked(Tx tx, Project project, MergeRequest mergeRequest, String fingerprint) {
        List<TrackedVulnerability> known = Vulnerabilities.all(
                tx, VULNERABILITIES.PROJECT_ID.eq(project.key()).and(VULNERABILITIES.FINGERPRINT.eq(fingerprint)));
        if (!known.isEmpty()) {
            return known.get(0).key();
        }
        for (StoredReport report : ScanReports.of(tx, project.key(), List.of(mergeRequest.headSha()))) {
            for (Finding finding : report.findings(tx)) {
                if (finding.id().equals(fingerprint)) {
                    return Vulnerabilities.insert(
                                    tx,
                                    project,
                                    report.scan(),
                                    List.of(finding),
                                    /* onDefaultBranch= */ false,
                                    report.uploadedAt())
                            .get(0);
                }
            }
        }
        throw RefusalException.invalid(mergeRequest.reference(project) + " has no finding with the fingerprint "
                + Inputs.quote(fingerprint) + ".");
    }

    private static TrackedVulnerability get(Tx tx, UUID key) {
        return Vulnerabilities.all(tx, VULNERABILITIES.ID.eq(key)).stream()
                .findFirst()
                .orElseThrow(NotFoundException::new);
    }
}
