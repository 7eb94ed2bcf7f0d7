package dev.countersign.mergerequests;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Change;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

@Controller
class ReviewController {
    record ReviewInput(
            String projectPath, String iid, @Nullable String sha) {}

    /** The merge request is left out for an approver who may not read it. */
    record ReviewPayload(@Nullable MergeRequest mergeRequest) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final ApproverPools pools;

    ReviewController(Transactions transactions, Authorizer authorizer, ApproverPools pools) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pools = pools;
    }

    @MutationMapping
    ReviewPayload mergeRequestApprove(@Argument ReviewInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> review(tx, caller, input, Change.ReviewState.APPROVED));
    }

    @MutationMapping
    ReviewPayload mergeRequestUnapprove(@Argument ReviewInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> review(tx, caller, input, Change.ReviewState.DISMISSED));
    }

    private ReviewPayload review(Tx tx, Caller caller, ReviewInput input, Change.ReviewState state) {
        if (!(Namespaces.find(tx, input.projectPath()).orElse(null) instanceof Project project)) {
            throw new NotFoundException();
        }
        tx.lock(project.key());
        MergeRequest mergeRequest = MergeRequests.number(input.iid())
                .flatMap(number -> MergeRequests.find(tx, project.key(), number))
                .filter(found -> mayApprove(tx, caller, found))
                .orElseThrow(NotFoundException::new);
        // Nothing shows that the caller is not the author under a second name, as their account on the host would.
        project.requireReported("its approvals come");
        if (!mergeRequest.isOpen()) {
            throw RefusalException.conflict(mergeRequest.reference(project) + " is not open.");
        }
        if (input.sha() != null && !input.sha().equalsIgnoreCase(mergeRequest.headSha())) {
            throw RefusalException.conflict(
                    Inputs.quote(input.sha()) + " is not the head of " + mergeRequest.reference(project)
                            + ", which is now " + mergeRequest.headSha() + ". Review that, and approve again.");
        }
        Reviews.add(tx, project, mergeRequest, caller.userId(), state);
        return new ReviewPayload(
                authorizer.can(tx, Permission.READ_MERGE_REQUEST, project.key())
                        ? MergeRequests.get(tx, mergeRequest.key())
                        : null);
    }

    private boolean mayApprove(Tx tx, Caller caller, MergeRequest mergeRequest) {
        return authorizer.can(tx, Permission.APPROVE_MERGE_REQUEST, mergeRequest.projectKey())
                || (authorizer.can(caller, Permission._APPROVE_AS_ELIGIBLE_APPROVER)
                        && pools.isEligible(tx, mergeRequest, caller.label()));
    }
}
