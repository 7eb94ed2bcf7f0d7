package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Caller;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Status;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Takes a run from state to state. No step past a gate trusts a stored decision. */
@Component
class RunSteps {
    private final RunDecider decider;
    private final FilePolicies names;

    RunSteps(RunDecider decider, FilePolicies names) {
        this.decider = decider;
        this.names = names;
    }

    /** The same request again gives the same run, so that a lost answer leaves none behind to hold the stack. */
    Run open(Tx tx, Project project, OpenInput input, Caller caller, String remoteIp) {
        RunDetails details = input.details();
        Stack stack = Stacks.lock(tx, project, input.stack());
        Optional<Run> earlier = Optional.ofNullable(input.requestKey())
                .flatMap(key -> Runs.find(tx, RUNS.STACK_ID.eq(stack.key()).and(RUNS.REQUEST_KEY.eq(key.strip()))));
        if (earlier.isEmpty()) {
            return settle(
                    tx,
                    Runs.add(
                            tx, stack, input, caller.userId(), remoteIp, name -> userNamed(tx, project, name.strip())));
        }
        Run run = earlier.get();
        boolean same = run.creatorKey().equals(caller.userId())
                && StoredJson.digest(List.of(run.type(), run.details(), Runs.changes(tx, run)))
                        .equals(StoredJson.digest(List.of(input.type(), details, input.changes())));
        if (!same) {
            throw RefusalException.conflict(
                    "Run " + run.number() + " was opened with this requestKey, by someone else or for something else.");
        }
        return run;
    }

    /** A rejection that was owed is not undone by a review that comes before the worker does. */
    Run review(Tx tx, Run run, RunReview review) {
        require(run, run.state().isWaiting(), "reviewed");
        Status status = decider.decide(tx, run).status();
        if (status.passes()) {
            throw RefusalException.conflict(
                    status == Status.SKIPPED
                            ? "No policy is attached to the stack, so the run takes no review. Write access is enough to go on, or to end it."
                            : "The run is approved as " + run.state().phrase()
                                    + ", and takes no more reviews in this state.");
        }
        if (status == Status.REJECTED) {
            throw RefusalException.conflict("The run has been rejected.");
        }
        RunReviews.add(tx, run, review);
        return settle(tx, Runs.get(tx, run.key()));
    }

    Run start(Tx tx, Run run) {
        require(run, run.state() == RunState.QUEUED, "started");
        requireApproval(tx, run);
        Runs.holdingBack(tx, run).ifPresent(older -> {
            throw RefusalException.conflict("It is held back by run " + older.number() + ", which is "
                    + older.state().phrase() + ".");
        });
        return settle(tx, Runs.move(tx, run, run.started(Stacks.get(tx, run.stackKey())), "run.start"));
    }

    Run confirm(Tx tx, Run run) {
        require(run, run.state() == RunState.UNCONFIRMED, "confirmed");
        requireApproval(tx, run);
        return Runs.move(tx, run, run.confirmed(), "run.confirm");
    }

    /** Saying the same again changes nothing, since a job repeats a call whose answer was lost. */
    static Run finish(Tx tx, Run run, boolean failed) {
        RunState end = failed ? RunState.FAILED : RunState.FINISHED;
        if (run.state() == end) {
            return run;
        }
        require(run, run.state().isUnfinished() && !run.state().isWaiting(), "finished");
        return Runs.move(tx, run, end, "run.finish");
    }

    static Run cancel(Tx tx, Run run) {
        require(run, run.state() == RunState.QUEUED, "canceled");
        return Runs.move(tx, run, RunState.CANCELED, "run.cancel");
    }

    static Run discard(Tx tx, Run run) {
        require(run, run.state().isWaiting() && run.state() != RunState.QUEUED, "discarded");
        return Runs.move(tx, run, RunState.DISCARDED, "run.discard");
    }

    private Run settle(Tx tx, Run run) {
        if (run.state().isWaiting()) {
            decider.decide(tx, run);
        }
        return Runs.get(tx, run.key());
    }

    private void requireApproval(Tx tx, Run run) {
        RunDecision decision = decider.decide(tx, run);
        if (!decision.status().passes()) {
            throw new RefusalException(decision.reasons().stream()
                    .map(reason ->
                            new RefusalException.Problem(RefusalException.Code.BLOCKED_BY_POLICY, reason, null, null))
                    .toList());
        }
    }

    private static void require(Run run, boolean possible, String act) {
        if (!possible) {
            String instead = switch (run.state()) {
                case QUEUED -> " It can be reviewed, started or canceled.";
                case UNCONFIRMED -> " It can be reviewed, confirmed or discarded.";
                case PENDING_REVIEW -> " It can be reviewed or discarded.";
                case APPLYING, DESTROYING, PERFORMING -> " It can only be finished.";
                case FINISHED, FAILED, CANCELED, DISCARDED -> "";
            };
            throw RefusalException.conflict("Run " + run.number() + " cannot be " + act + ", since its state is "
                    + run.state() + "." + instead);
        }
    }

    /** A login on the project's host, or a username. Policies can then compare the author with a reviewer, under any of their names. */
    private @Nullable UUID userNamed(Tx tx, Project project, String name) {
        Long number = names.resolve(tx, project, List.of(new Reference(Reference.Kind.USER, null, name)))
                .bindings()
                .get(0)
                .number();
        return number == null
                ? Users.find(tx, name).map(User::key).orElse(null)
                : tx.sql().fetchValue(USERS.ID, USERS.NUMBER.eq(number));
    }
}
