package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static java.util.Objects.requireNonNull;

import dev.countersign.access.Caller;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import graphql.GraphQLContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.dataloader.DataLoader;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.graphql.execution.BatchLoaderRegistry;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Mono;

/** Serves a merge request's stored decision. One loader feeds every field, so that they all show the same one. */
@Controller
class DecisionController {
    private final Pages pages;

    DecisionController(BatchLoaderRegistry loaders, Decider decider, Pages pages) {
        this.pages = pages;
        loaders.forTypePair(MergeRequest.class, StoredDecision.class)
                .registerMappedBatchLoader((mergeRequests, environment) -> Mono.fromSupplier(() -> {
                    Caller caller = requireNonNull(requireNonNull(environment.<GraphQLContext>getContext())
                            .get("caller"));
                    Map<UUID, StoredDecision> latest = decider.latest(
                            caller,
                            mergeRequests.stream().map(MergeRequest::key).toList());
                    Map<MergeRequest, StoredDecision> loaded = new HashMap<>();
                    mergeRequests.forEach(
                            mergeRequest -> loaded.computeIfAbsent(mergeRequest, key -> latest.get(key.key())));
                    return loaded;
                }));
    }

    @SchemaMapping
    CompletableFuture<StoredDecision> decision(
            MergeRequest mergeRequest, DataLoader<MergeRequest, StoredDecision> loader) {
        return loader.load(mergeRequest);
    }

    @SchemaMapping
    CompletableFuture<Integer> approvalsRequired(
            MergeRequest mergeRequest, DataLoader<MergeRequest, StoredDecision> loader) {
        return loader.load(mergeRequest)
                .thenApply(decision -> decision.tree()
                        .requirements()
                        .mapToInt(Requirement::required)
                        .sum());
    }

    @SchemaMapping
    CompletableFuture<Integer> approvalsLeft(
            MergeRequest mergeRequest, DataLoader<MergeRequest, StoredDecision> loader) {
        return loader.load(mergeRequest)
                .thenApply(decision -> decision.tree()
                        .requirements()
                        .mapToInt(Requirement::left)
                        .sum());
    }

    @SchemaMapping
    CompletableFuture<ApprovalStateController.State> approvalState(
            MergeRequest mergeRequest, DataLoader<MergeRequest, StoredDecision> loader) {
        return loader.load(mergeRequest)
                .thenApply(decision -> new ApprovalStateController.State(
                        decision.tree().requirements().toList()));
    }

    @SchemaMapping
    CompletableFuture<ViolationDetails> policyViolations(
            MergeRequest mergeRequest, DataLoader<MergeRequest, StoredDecision> loader) {
        return loader.load(mergeRequest).thenApply(decision -> ViolationDetails.of(decision, pages));
    }

    @SchemaMapping(typeName = "Decision")
    PageConnection<PolicyOutcome> policies(
            StoredDecision decision,
            @Argument @Nullable List<Status> status,
            @Argument @Nullable Boolean observed,
            @Arguments PageRequest page) {
        return pages.list(
                page,
                decision.tree().policies().stream()
                        .filter(policy -> status == null || status.contains(policy.status()))
                        .filter(policy -> observed == null || observed == policy.observed())
                        .toList());
    }

    @SchemaMapping(typeName = "PolicyOutcome")
    PageConnection<Requirement> approvalRules(PolicyOutcome outcome, @Arguments PageRequest page) {
        return pages.list(page, outcome.requirements());
    }

    @SchemaMapping
    PageConnection<StoredDecision> decisions(
            MergeRequest mergeRequest, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                DECISIONS.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .select(DECISIONS.ID)
                        .select(StoredDecision.COLUMNS)
                        .from(DECISIONS)
                        .where(DECISIONS.MERGE_REQUEST_ID.eq(mergeRequest.key())),
                row -> StoredDecision.of(row, /* stale= */ false));
    }

    @SchemaMapping(typeName = "PolicyOutcome")
    List<ViolationDetails.PolicyError> errors(PolicyOutcome outcome) {
        return ViolationDetails.errors(outcome).toList();
    }
}
