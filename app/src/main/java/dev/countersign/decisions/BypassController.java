package dev.countersign.decisions;

import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.mergerequests.Bypasses;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.TreeSet;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

/** Lifts policies from a merge request's present head, for those whom the policies allow to. */
@Controller
class BypassController {
    record BypassInput(String projectPath, String iid, List<String> securityPolicyIds, String reason) {}

    record DismissInput(
            String projectPath,
            String iid,
            List<String> securityPolicyIds,
            List<String> dismissalTypes,
            String comment) {}

    record BypassPayload(MergeRequest mergeRequest) {}

    private static final int MAX_REASON = 2000;

    private final Transactions transactions;
    private final PermittedNamespaces permitted;
    private final Evaluator evaluator;

    BypassController(Transactions transactions, PermittedNamespaces permitted, Evaluator evaluator) {
        this.transactions = transactions;
        this.permitted = permitted;
        this.evaluator = evaluator;
    }

    @MutationMapping
    BypassPayload mergeRequestBypassSecurityPolicy(@Argument BypassInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> bypass(tx, caller, input, ""));
    }

    @MutationMapping
    BypassPayload dismissPolicyViolations(@Argument DismissInput input, @ContextValue Caller caller) {
        BypassInput bypass =
                new BypassInput(input.projectPath(), input.iid(), input.securityPolicyIds(), input.comment());
        String types = input.dismissalTypes().isEmpty()
                ? ""
                : " (" + String.join(", ", new TreeSet<>(input.dismissalTypes())) + ")";
        return transactions.write(caller, tx -> bypass(tx, caller, bypass, types));
    }

    private BypassPayload bypass(Tx tx, Caller caller, BypassInput input, String suffix) {
        Project project = permitted.project(tx, input.projectPath(), Permission.REQUEST_POLICY_BYPASS);
        tx.lock(project.key());
        Strangers.refuse(tx, project, caller.userId());
        MergeRequest mergeRequest = MergeRequests.number(input.iid())
                .flatMap(number -> MergeRequests.find(tx, project.key(), number))
                .orElseThrow(NotFoundException::new);
        if (!mergeRequest.isOpen()) {
            throw RefusalException.conflict(mergeRequest.reference(project) + " is not open.");
        }
        if (input.reason().isBlank() || input.securityPolicyIds().isEmpty()) {
            throw RefusalException.invalid("Name at least one policy, and give a reason.");
        }
        String reason = Inputs.text("The reason", input.reason().strip(), MAX_REASON) + suffix;
        Evaluation evaluation = evaluator.evaluate(tx, List.of(mergeRequest)).get(0);
        for (String id : input.securityPolicyIds()) {
            requireEntitled(evaluation, id, caller.label());
            Bypasses.add(
                    tx,
                    project,
                    mergeRequest,
                    new Bypasses.Bypass(
                            id, caller.userId(), reason, caller.credential().issuedBy()));
        }
        return new BypassPayload(MergeRequests.get(tx, mergeRequest.key()));
    }

    private static void requireEntitled(Evaluation evaluation, String policyId, String username) {
        PolicyOutcome outcome = evaluation.decision().policies().stream()
                .filter(each -> each.id().equals(policyId))
                .findFirst()
                .orElseThrow(NotFoundException::new);
        boolean entitled = evaluation.policies().stream()
                        .anyMatch(policy -> policy.id().equals(policyId)
                                && GitLabEngine.mayBypass(policy, evaluation.snapshot(), username))
                || evaluation.rulings().stream()
                        .anyMatch(ruling -> ruling.file().id().equals(policyId)
                                && ruling.warning().mayBeDismissedBy(username));
        if (!entitled) {
            throw RefusalException.notAllowed(
                    "The policy \"" + outcome.name()
                            + "\" does not let you lift it. That takes a place in its bypass_settings or, if it only warns, the developer role.");
        }
    }
}
