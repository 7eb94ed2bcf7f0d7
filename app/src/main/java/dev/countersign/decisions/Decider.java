package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Actor;
import dev.countersign.platform.DatabaseFaults;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Evaluates in one snapshot of the database, and stores the result in a second transaction that locks only briefly. */
@Component
final class Decider {
    private static final Duration BATCH_TIME = Duration.ofSeconds(2);
    private static final int MOST_ONE_BY_ONE = 50;

    private final Transactions transactions;
    private final Evaluator evaluator;

    Decider(Transactions transactions, Evaluator evaluator) {
        this.transactions = transactions;
        this.evaluator = evaluator;
    }

    /** The latest decisions, after deciding the merge requests that never have been. None is then without an answer. */
    Map<UUID, StoredDecision> latest(Actor actor, Collection<UUID> mergeRequests) {
        Map<UUID, StoredDecision> latest =
                new HashMap<>(transactions.read(actor, tx -> Decisions.latest(tx, mergeRequests)));
        List<UUID> undecided =
                mergeRequests.stream().filter(key -> !latest.containsKey(key)).toList();
        if (!undecided.isEmpty()) {
            for (Evaluation evaluation : decide(actor, tx -> MergeRequests.all(tx, MERGE_REQUESTS.ID.in(undecided)))) {
                latest.put(evaluation.mergeRequest().key(), evaluation.asStored());
            }
        }
        return latest;
    }

    /** As {@link #decide}, for a pipeline that asks and so cannot wait for its own end. Nothing is stored. */
    List<Evaluation> preview(Actor actor, Function<Tx, List<MergeRequest>> which, String askingPipeline) {
        return transactions.read(actor, tx -> evaluator.evaluate(tx, which.apply(tx), askingPipeline));
    }

    /** What it returns reflects every change that was committed before the call. */
    List<Evaluation> decide(Actor actor, Function<Tx, List<MergeRequest>> which) {
        return evaluateAndStore(Actor.system(actor.organizationId()), tx -> evaluator.evaluate(tx, which.apply(tx)));
    }

    /** For a worker. Those that it does not get to stay owed. One on which deciding fails holds up no other. */
    void decideSome(Actor system, Function<Tx, List<MergeRequest>> which) {
        try {
            evaluateAndStore(system, tx -> evaluator.evaluateSome(tx, which.apply(tx), BATCH_TIME));
        } catch (RuntimeException e) {
            if (DatabaseFaults.isPassing(e)) {
                throw e;
            }
            transactions.read(system, which).stream()
                    .limit(MOST_ONE_BY_ONE)
                    .forEach(each -> decideOrSetAside(system, each));
        }
    }

    private void decideOrSetAside(Actor system, MergeRequest mergeRequest) {
        long projectVersion = transactions.read(
                system, tx -> Namespaces.project(tx, mergeRequest.projectKey()).version());
        try {
            decide(
                    system,
                    tx -> MergeRequests.all(
                            tx, MERGE_REQUESTS.ID.eq(mergeRequest.key()).and(MergeRequests.OPEN)));
        } catch (RuntimeException e) {
            if (DatabaseFaults.isPassing(e)) {
                throw e;
            }
            transactions.writeAndForget(system, tx -> Undecidable.setAside(tx, mergeRequest, projectVersion, e));
        }
    }

    private List<Evaluation> evaluateAndStore(Actor system, Function<Tx, List<Evaluation>> evaluate) {
        List<Evaluation> evaluations = transactions.read(system, evaluate);
        if (!evaluations.isEmpty()) {
            transactions.write(system, tx -> Decisions.store(tx, evaluations));
        }
        return evaluations;
    }
}
