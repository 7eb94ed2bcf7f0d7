package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Caller;
import dev.countersign.engine.Requirement;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Batches;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** A decision's requirements, under the names that GitLab's API gives to approval rules. */
@Controller
class ApprovalStateController {
    record State(List<Requirement> requirements) {}

    private static final String STATE = "MergeRequestApprovalState";
    private static final String RULE = "ApprovalRule";

    private final Transactions transactions;
    private final Pages pages;

    ApprovalStateController(Transactions transactions, Pages pages) {
        this.transactions = transactions;
        this.pages = pages;
    }

    @SchemaMapping(typeName = STATE)
    List<Requirement> rules(State state) {
        return pages.head(state.requirements());
    }

    @SchemaMapping(typeName = STATE, field = "truncated")
    boolean rulesTruncated(State state) {
        return pages.overflows(state.requirements());
    }

    @SchemaMapping(typeName = STATE)
    PageConnection<Requirement> allRules(State state, @Arguments PageRequest page) {
        return pages.list(page, state.requirements());
    }

    @SchemaMapping(typeName = RULE)
    int approvalsRequired(Requirement rule) {
        return rule.required();
    }

    @SchemaMapping(typeName = RULE)
    int approvalsLeft(Requirement rule) {
        return rule.left();
    }

    @SchemaMapping(typeName = RULE)
    boolean approved(Requirement rule) {
        return rule.left() == 0;
    }

    @BatchMapping(typeName = RULE)
    List<List<User>> eligibleApprovers(List<Requirement> rules, @ContextValue Caller caller) {
        Map<String, User> users = users(
                caller,
                rules.stream()
                        .flatMap(rule -> pages.head(rule.eligible()).stream())
                        .toList());
        return rules.stream()
                .map(rule ->
                        pages.head(rule.eligible()).stream().map(users::get).toList())
                .toList();
    }

    @SchemaMapping(typeName = RULE, field = "truncated")
    boolean eligibleApproversTruncated(Requirement rule) {
        return pages.overflows(rule.eligible());
    }

    @SchemaMapping(typeName = RULE)
    CompletableFuture<PageConnection<User>> allEligibleApprovers(
            Requirement rule, @Arguments PageRequest page, @ContextValue Caller caller, DataFetchingEnvironment field) {
        return people(field, caller, pages.list(page, rule.eligible()));
    }

    @SchemaMapping(typeName = RULE)
    CompletableFuture<PageConnection<User>> approvedBy(
            Requirement rule, @Arguments PageRequest page, @ContextValue Caller caller, DataFetchingEnvironment field) {
        return people(field, caller, pages.list(page, rule.approvedBy()));
    }

    @SchemaMapping(typeName = RULE)
    PageConnection<Requirement.Discarded> discardedApprovals(Requirement rule, @Arguments PageRequest page) {
        return pages.list(page, rule.discarded());
    }

    @SchemaMapping(typeName = RULE)
    PageConnection<Requirement.Delegated> delegatedApprovals(Requirement rule, @Arguments PageRequest page) {
        return pages.list(page, rule.delegated());
    }

    @SchemaMapping(typeName = "DelegatedApproval", field = "username")
    String approver(Requirement.Delegated approval) {
        return approval.user();
    }

    @SchemaMapping(typeName = "DiscardedApproval")
    String username(Requirement.Discarded approval) {
        return approval.user();
    }

    private CompletableFuture<PageConnection<User>> people(
            DataFetchingEnvironment field, Caller caller, PageConnection<String> usernames) {
        return Batches.<List<String>, Map<String, User>>load(field, usernames.nodes(), lists -> {
                    Map<String, User> users = users(
                            caller,
                            lists.stream().flatMap(List::stream).distinct().toList());
                    return lists.stream().collect(toMap(list -> list, list -> users));
                })
                .thenApply(users -> usernames.map(username -> requireNonNull(users.get(username))));
    }

    private Map<String, User> users(Caller caller, List<String> usernames) {
        return usernames.isEmpty() ? Map.of() : transactions.read(caller, tx -> Users.byUsername(tx, usernames));
    }
}
