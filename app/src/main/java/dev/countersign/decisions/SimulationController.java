package dev.countersign.decisions;

import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Change;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyTexts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Decides a merge request with other reviews than it has, and exports it as test cases. Nothing is stored. */
@Controller
class SimulationController {
    record AddedReview(String username, Change.ReviewState state, String body, boolean reauthenticated) {}

    record Simulation(Evaluation evaluation) {}

    private static final String TYPE = "MergeRequestSimulation";
    private static final int MOST_REVIEWS = 100;
    private static final int LONGEST_BODY = 65_536;

    /** A case holds the policies' texts, the members and the known vulnerabilities. */
    private static final List<Permission> FOR_CASES = List.of(
            Permission.READ_POLICY, Permission.READ_POLICY_FILE, Permission.READ_MEMBER, Permission.READ_VULNERABILITY);

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Evaluator evaluator;
    private final PolicyTexts texts;

    SimulationController(Transactions transactions, Authorizer authorizer, Evaluator evaluator, PolicyTexts texts) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.evaluator = evaluator;
        this.texts = texts;
    }

    @SchemaMapping
    Simulation simulation(
            MergeRequest mergeRequest,
            @Argument List<AddedReview> addReviews,
            @Argument List<String> ignoreReviews,
            @ContextValue Caller caller) {
        if (addReviews.size() > MOST_REVIEWS) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED, "addReviews may have at most " + MOST_REVIEWS + " entries.");
        }
        return transactions.read(caller, tx -> {
            MergeRequest current = MergeRequests.get(tx, mergeRequest.key());
            Set<String> ignored = Inputs.names("ignoreReviews", ignoreReviews).stream()
                    .map(name -> person(tx, name).username())
                    .collect(toSet());
            List<Change.Review> added = addReviews.stream()
                    .map(review -> review(tx, current, review))
                    .toList();
            return new Simulation(evaluator.suppose(
                    tx,
                    current,
                    change -> change.with(
                            change.targetBranch(),
                            Stream.concat(
                                            change.reviews().stream()
                                                    .filter(review -> !ignored.contains(review.user())),
                                            added.stream())
                                    .toList(),
                            change.comments())));
        });
    }

    @SchemaMapping(typeName = TYPE)
    StoredDecision decision(Simulation simulation) {
        return simulation.evaluation().asStored();
    }

    @SchemaMapping(typeName = TYPE)
    ApprovalStateController.State approvalState(Simulation simulation) {
        return new ApprovalStateController.State(
                simulation.evaluation().decision().requirements().toList());
    }

    @SchemaMapping(typeName = TYPE)
    @Nullable
    String testCases(Simulation simulation, @ContextValue Caller caller) {
        UUID project = simulation.evaluation().mergeRequest().projectKey();
        return transactions
                .read(
                        caller,
                        tx -> Optional.of(simulation.evaluation())
                                .filter(any -> FOR_CASES.stream()
                                        .allMatch(permission -> authorizer.can(tx, permission, project)))
                                .map(evaluation -> TestCases.of(tx, texts, evaluation)))
                .orElse(null);
    }

    /** As if it were given now, on the head. */
    private static Change.Review review(Tx tx, MergeRequest mergeRequest, AddedReview review) {
        User user = person(tx, review.username());
        return new Change.Review(
                user.username(),
                review.state(),
                tx.now(),
                mergeRequest.headSha(),
                mergeRequest.targetBranch(),
                Inputs.text("body", review.body(), LONGEST_BODY),
                null,
                review.reauthenticated(),
                mergeRequest.patchId(),
                null,
                user.blocked() ? User.BLOCKED : null);
    }

    private static User person(Tx tx, String username) {
        return Users.find(tx, username)
                .orElseThrow(() -> RefusalException.invalid("There is no user " + Inputs.quote(username) + "."));
    }
}
