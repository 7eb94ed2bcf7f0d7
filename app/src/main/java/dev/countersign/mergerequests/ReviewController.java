package dev.countersign.mergerequests;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Change;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Batches;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ReviewController {
    private static final int LONGEST_REASON = 2000;

    record ReviewInput(
            String projectPath,
            String iid,
            @Nullable String sha,
            @Nullable String targetBranch,
            @Nullable String reason) {}

    record ReviewPayload(MergeRequest mergeRequest) {}

    private final Transactions transactions;
    private final Authorizer authorizer;

    private final Pages pages;

    ReviewController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;

        this.pages = pages;
    }

    @SchemaMapping
    CompletableFuture<PageConnection<Review>> reviews(
            MergeRequest mergeRequest,
            @Arguments PageRequest page,
            @ContextValue Caller caller,
            DataFetchingEnvironment field) {
        return Batches.<UUID, List<Review>>load(
                        field, mergeRequest.key(), keys -> transactions.read(caller, tx -> Reviews.of(tx, keys)))
                .thenApply(reviews -> pages.list(page, requireNonNullElse(reviews, List.of())));
    }

    @BatchMapping
    List<User> user(List<Review> reviews, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, reviews, Review::userKey));
    }

    @BatchMapping
    Map<Review, User> tokenIssuedBy(List<Review> reviews, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, reviews, Review::tokenIssuerKey));
    }

    @MutationMapping
    ReviewPayload mergeRequestApprove(@Argument ReviewInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> review(tx, caller, input, Change.ReviewState.APPROVED));
    }

    @MutationMapping
    ReviewPayload mergeRequestUnapprove(@Argument ReviewInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> review(tx, caller, input, Change.ReviewState.DISMISSED));
    }

    @MutationMapping
    ReviewPayload mergeRequestReject(@Argument ReviewInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> review(tx, caller, input, Change.ReviewState.CHANGES_REQUESTED));
    }

    private ReviewPayload review(Tx tx, Caller caller, ReviewInput input, Change.ReviewState state) {
        if (!(Namespaces.find(tx, input.projectPath()).orElse(null) instanceof Project project)) {
            throw new NotFoundException();
        }
        tx.lock(project.key());
        MergeRequest mergeRequest = MergeRequests.get(tx, project, input.iid());
        authorizer.require(tx, Permission.APPROVE_MERGE_REQUEST, mergeRequest);
        Strangers.refuse(tx, project, caller.userId());
        mergeRequest.requireAsSeen(project, input.sha(), input.targetBranch());
        if (input.reason() != null && input.reason().isBlank()) {
            throw RefusalException.invalid("Give a reason, so that the author knows what to change.");
        }
        Reviews.add(
                tx,
                project,
                mergeRequest,
                caller,
                state,
                Inputs.text("reason", requireNonNullElse(input.reason(), "").strip(), LONGEST_REASON));
        return new ReviewPayload(MergeRequests.get(tx, mergeRequest.key()));
    }
}
