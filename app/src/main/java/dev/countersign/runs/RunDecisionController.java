package dev.countersign.runs;

import static dev.countersign.db.Tables.RUN_DECISIONS;
import static java.util.Objects.requireNonNull;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.policies.PolicyTexts;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Serves what the policies have said of a run. */
@Controller
class RunDecisionController {
    /** All that is needed to run a policy again. */
    record PolicyInput(String source, String input) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PolicyTexts texts;
    private final Pages pages;

    RunDecisionController(Transactions transactions, Authorizer authorizer, PolicyTexts texts, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.texts = texts;
        this.pages = pages;
    }

    @BatchMapping
    List<RunDecision> decision(List<Run> runs, @ContextValue Caller caller) {
        List<UUID> keys =
                runs.stream().map(run -> requireNonNull(run.decisionKey())).toList();
        Map<UUID, RunDecision> decisions = transactions.read(
                caller,
                tx -> RunDecisions.select(tx, SqlArrays.among(RUN_DECISIONS.ID, keys))
                        .fetchMap(RUN_DECISIONS.ID, RunDecisions::of));
        return keys.stream().map(decisions::get).toList();
    }

    @SchemaMapping
    PageConnection<RunDecision> decisions(Run run, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                RUN_DECISIONS.ID,
                /* newestFirst= */ true,
                tx -> RunDecisions.select(tx, RUN_DECISIONS.RUN_ID.eq(run.key())),
                RunDecisions::of);
    }

    @SchemaMapping
    PageConnection<RunResult> policies(RunDecision decision, @Arguments PageRequest page) {
        return pages.list(page, decision.results());
    }

    @SchemaMapping
    @Nullable
    PolicyInput policyInput(RunDecision decision, @Argument String policyId, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> RunDecisions.given(tx, decision.key()).stream()
                                .filter(given -> given.policyId().equals(policyId)
                                        && authorizer.can(tx, Permission.READ_POLICY_SAMPLE, decision.projectKey()))
                                .findFirst()
                                .map(given -> new PolicyInput(
                                        texts.listed(tx, given.checksum()).text(), given.input())))
                .orElse(null);
    }

    @SchemaMapping
    List<String> canApprove(RunResult result) {
        return pages.head(result.canApprove());
    }

    @SchemaMapping
    List<String> notCounted(RunResult result) {
        return result.discarded().stream()
                .map(each -> each.user() + " " + each.reason() + ".")
                .toList();
    }
}
