package dev.countersign.runs;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.function.BiFunction;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

@Controller
class RunStepController {
    record RunInput(String id) {}

    record FinishInput(String id, boolean failed) {}

    record ReviewInput(String id, Verdict verdict, String note) {}

    record RunPayload(Run run) {}

    enum Verdict {
        APPROVE,
        REJECT
    }

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final RunSteps steps;

    RunStepController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, RunSteps steps) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.steps = steps;
    }

    @MutationMapping
    RunPayload runOpen(@Argument OpenInput input, @ContextValue Caller caller, @ContextValue String remoteAddress) {
        return transactions.write(
                caller,
                tx -> new RunPayload(steps.open(
                        tx,
                        permitted.project(tx, input.projectPath(), Permission.TRIGGER_RUN),
                        input,
                        caller,
                        remoteAddress)));
    }

    @MutationMapping
    RunPayload runReview(@Argument ReviewInput input, @ContextValue Caller caller, @ContextValue String remoteAddress) {
        return step(caller, input.id(), Permission.REVIEW_RUN, (tx, run) -> {
            Strangers.refuse(tx, Namespaces.project(tx, run.projectKey()), caller.userId());
            return steps.review(
                    tx,
                    run,
                    new RunReview(
                            caller.userId(),
                            input.verdict() == Verdict.APPROVE,
                            run.state(),
                            Inputs.text("note", input.note(), 2000),
                            tx.now(),
                            remoteAddress,
                            caller.credential().issuedBy(),
                            /* voided= */ false));
        });
    }

    @MutationMapping
    RunPayload runStart(@Argument RunInput input, @ContextValue Caller caller) {
        return step(caller, input.id(), Permission.TRIGGER_RUN, steps::start);
    }

    @MutationMapping
    RunPayload runConfirm(@Argument RunInput input, @ContextValue Caller caller) {
        return step(caller, input.id(), Permission.TRIGGER_RUN, steps::confirm);
    }

    @MutationMapping
    RunPayload runFinish(@Argument FinishInput input, @ContextValue Caller caller) {
        return step(caller, input.id(), Permission.TRIGGER_RUN, (tx, run) -> RunSteps.finish(tx, run, input.failed()));
    }

    @MutationMapping
    RunPayload runCancel(@Argument RunInput input, @ContextValue Caller caller) {
        return step(caller, input.id(), Permission.TRIGGER_RUN, RunSteps::cancel);
    }

    @MutationMapping
    RunPayload runDiscard(@Argument RunInput input, @ContextValue Caller caller) {
        return step(caller, input.id(), Permission.TRIGGER_RUN, RunSteps::discard);
    }

    private RunPayload step(Caller caller, String id, Permission permission, BiFunction<Tx, Run, Run> act) {
        return transactions.write(caller, tx -> {
            Run run = Runs.get(tx, Ids.parse(Run.TYPE, id));
            authorizer.require(tx, permission, Resource.in(run.projectKey()));
            return new RunPayload(act.apply(tx, Runs.lock(tx, run)));
        });
    }
}
