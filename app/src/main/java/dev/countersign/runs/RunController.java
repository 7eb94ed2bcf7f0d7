package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;
import static dev.countersign.db.Tables.RUN_DECISIONS;
import static dev.countersign.db.Tables.STACKS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Batches;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.platform.live.Watch;
import dev.countersign.rego.Sanitized;
import graphql.schema.DataFetchingEnvironment;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.graphql.data.method.annotation.SubscriptionMapping;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Flux;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Controller
class RunController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;
    private final PageAddresses addresses;

    RunController(Transactions transactions, Authorizer authorizer, Pages pages, PageAddresses addresses) {
        this.addresses = addresses;
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @QueryMapping
    @Nullable
    Run run(@Argument String id, @ContextValue Caller caller) {
        return Ids.tryParse(Run.TYPE, id)
                .flatMap(key -> transactions.read(caller, tx -> Runs.find(tx, readable(caller, RUNS.ID.eq(key)))))
                .orElse(null);
    }

    @QueryMapping
    PageConnection<Run> runsAwaitingMe(@Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which = RunState.WAITING.andExists(DSL.selectOne()
                .from(RUN_DECISIONS)
                .where(
                        RUN_DECISIONS.ID.eq(RUNS.DECISION_ID),
                        DSL.val(caller.label()).eq(DSL.any(RUN_DECISIONS.AWAITED))));
        return pages.query(caller, page, RUNS.ID, tx -> Runs.select(tx, readable(caller, which)), Run::of);
    }

    @BatchMapping
    List<String> pageUrl(List<Run> runs, @ContextValue Caller caller) {
        URI folder = transactions.read(caller, tx -> addresses.of(tx, PageAddresses.RUNS));
        return runs.stream().map(run -> folder.toString() + run.key()).toList();
    }

    @SchemaMapping(field = "run")
    @Nullable
    Run numbered(Stack stack, @Argument int number, @ContextValue Caller caller) {
        Condition which = RUNS.STACK_ID.eq(stack.key()).and(RUNS.NUMBER.eq(number));
        return transactions
                .read(caller, tx -> Runs.find(tx, readable(caller, which)))
                .orElse(null);
    }

    @SchemaMapping
    PageConnection<Run> runs(
            Stack stack, @Argument @Nullable RunState state, @Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which =
                RUNS.STACK_ID.eq(stack.key()).and(state == null ? DSL.noCondition() : RUNS.STATE.eq(state.name()));
        return pages.query(
                caller,
                page,
                RUNS.ID,
                /* newestFirst= */ true,
                tx -> Runs.select(tx, readable(caller, which)),
                Run::of);
    }

    @BatchMapping
    List<Stack> stack(List<Run> runs, @ContextValue Caller caller) {
        Map<UUID, Stack> stacks = transactions.read(
                caller,
                tx -> tx.sql()
                        .selectFrom(STACKS)
                        .where(SqlArrays.among(
                                STACKS.ID, runs.stream().map(Run::stackKey).toList()))
                        .fetchMap(STACKS.ID, Stack::of));
        return runs.stream().map(run -> stacks.get(run.stackKey())).toList();
    }

    @BatchMapping
    List<User> createdBy(List<Run> runs, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, runs, Run::creatorKey));
    }

    @SchemaMapping
    RunDetails.Commit commit(Run run) {
        return run.details().commit();
    }

    @SchemaMapping
    @Nullable
    String command(Run run) {
        return run.details().command();
    }

    @SchemaMapping
    @Nullable
    String triggeredBy(Run run) {
        return run.details().triggeredBy();
    }

    @SchemaMapping
    List<String> metadata(Run run) {
        return run.details().metadata();
    }

    @SchemaMapping
    PageConnection<PlannedChange> changes(Run run, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(page, transactions.read(caller, tx -> Runs.changes(tx, run)));
    }

    @SchemaMapping
    @Nullable
    JsonNode data(PlannedChange change) {
        return change.data() == null
                ? null
                : Sanitized.map(JsonMapper.shared().valueToTree(change.data()), Sanitized::forPeople);
    }

    @SchemaMapping
    @Nullable
    Run heldBackBy(Run run, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Runs.holdingBack(tx, run)).orElse(null);
    }

    @SchemaMapping
    CompletableFuture<PageConnection<RunReview>> reviews(
            Run run, @Arguments PageRequest page, @ContextValue Caller caller, DataFetchingEnvironment field) {
        return Batches.<UUID, List<RunReview>>load(
                        field, run.key(), keys -> transactions.read(caller, tx -> RunReviews.of(tx, keys)))
                .thenApply(reviews -> pages.list(page, requireNonNullElse(reviews, List.of())));
    }

    @BatchMapping
    List<User> user(List<RunReview> reviews, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, reviews, RunReview::userKey));
    }

    @BatchMapping
    Map<RunReview, User> tokenIssuedBy(List<RunReview> reviews, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, reviews, RunReview::tokenIssuerKey));
    }

    /** The stack's other runs can hold it back, so it is the stack that is watched. */
    @SubscriptionMapping
    Flux<Run> runUpdates(@Argument String id, @ContextValue Caller caller, @ContextValue Watch watch) {
        return watch.on(Optional.ofNullable(run(id, caller)), Run::stackKey);
    }

    @Bean
    static NodeSource<Run> runSource() {
        return new NodeSource<>(
                Run.TYPE, Run.class, (tx, key) -> Runs.find(tx, RUNS.ID.eq(key)), Permission.READ_RUN, Run::projectKey);
    }

    @Bean
    static NodeSource<Stack> stackSource() {
        return new NodeSource<>(
                Stack.TYPE,
                Stack.class,
                (tx, key) -> tx.sql().fetchOptional(STACKS, STACKS.ID.eq(key)).map(Stack::of),
                Permission.READ_RUN,
                Stack::projectKey);
    }

    private Condition readable(Caller caller, Condition which) {
        return which.and(authorizer.permits(caller, Permission.READ_RUN, RUNS.PROJECT_ID));
    }
}
