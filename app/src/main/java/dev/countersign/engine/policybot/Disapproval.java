package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PredicateResult;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The side of a policy that can reject a change.
 *
 * @param remedy the sentence that says how a disapproval is lifted
 * @param possible whether it has a predicate or names anyone
 */
record Disapproval(
        Predicates predicates, Actors actors, Methods disapprove, Methods revoke, String remedy, boolean possible) {
    private static final String NOBODY_MAY = "The policy lets nobody disapprove.";
    private static final DecisionNode IMPOSSIBLE = node(Status.SKIPPED, NOBODY_MAY, List.of(), null);

    private static final String CHANGED_SINCE = ", in a comment that someone else may have changed or deleted since";

    private record Ways(Methods disapprove, Methods revoke) {}

    /** Unlike a rule's, a method block that is given here inherits nothing. */
    static Disapproval read(Block block) {
        Predicates predicates = block.block("if", Predicates::read);
        Ways ways = block.block(
                "options",
                options -> options.block(
                        "methods",
                        methods -> new Ways(
                                methods.blockOr(
                                        "disapprove", given -> Methods.read(given, Methods.NONE), Methods.THUMBS_DOWN),
                                methods.blockOr(
                                        "revoke", given -> Methods.read(given, Methods.NONE), Methods.THUMBS_UP))));
        Actors actors = block.block("requires", Actors::read);
        return new Disapproval(
                predicates,
                actors,
                ways.disapprove(),
                ways.revoke(),
                "It stands until it is revoked by " + actors.describe() + ", with "
                        + ways.revoke().describe() + ".",
                !predicates.all().isEmpty() || !actors.namesNobody());
    }

    DecisionNode judge(PullRequest request) {
        if (!possible) {
            return IMPOSSIBLE;
        }
        List<PredicateResult> results = predicates.ask(request);
        PredicateResult first = Predicates.firstOrFailed(results, PredicateResult.Result.MET);
        if (first != null) {
            return first.error() == null
                    ? node(
                            Status.REJECTED,
                            "Disapproved because " + first.asks() + Phrases.seen(first.saw()) + ".",
                            results,
                            null)
                    : failure(first.error(), request, results);
        }
        try {
            return byPeople(request, results);
        } catch (UnanswerableException e) {
            return failure(e.error(), request, results);
        }
    }

    private DecisionNode byPeople(PullRequest request, List<PredicateResult> results) {
        if (actors.namesNobody()) {
            return node(Status.SKIPPED, NOBODY_MAY, results, null);
        }
        Act objection = latest(disapprove.latestActs(request, Change.ReviewState.CHANGES_REQUESTED), request);
        if (objection == null) {
            return node(Status.SKIPPED, "Nobody has disapproved.", results, null);
        }
        List<Act> revocations = new ArrayList<>(revoke.latestActs(request, Change.ReviewState.APPROVED));
        revocations.removeIf(act -> isVoid(act, request));
        Act revocation = latest(revocations, request);
        return revocation == null || objection.at().isAfter(revocation.at())
                ? node(
                        Status.REJECTED,
                        "Disapproved by " + objection.user() + (objection.tampered() ? CHANGED_SINCE : "") + ". "
                                + remedy,
                        results,
                        null)
                : node(
                        Status.SKIPPED,
                        "The disapproval by " + objection.user() + " was revoked by " + revocation.user() + ".",
                        results,
                        null);
    }

    /** Where facts are missing, a disapproval among those that were read is still the more useful thing to tell. */
    private DecisionNode failure(EvaluationError cause, PullRequest request, List<PredicateResult> results) {
        EvaluationError told = cause;
        if (cause.code() == EvaluationError.Code.FACTS_UNKNOWN) {
            try {
                DecisionNode visible = byPeople(request.asFarAsRead(), results);
                if (visible.status() == Status.REJECTED) {
                    return visible;
                }
            } catch (UnanswerableException e) {
                told = e.error();
            }
        }
        String message = "It cannot be told whether the change is disapproved. " + told.message();
        return node(Status.ERROR, message, results, new EvaluationError(told.code(), null, message));
    }

    private @Nullable Act latest(Collection<Act> acts, PullRequest request) {
        Act latest = null;
        for (Act act : acts) {
            if (actors.include(act.user(), request)
                    && (latest == null || act.at().isAfter(latest.at()))) {
                latest = act;
            }
        }
        return latest;
    }

    /** An act that is void, was meant for another target, or comes from someone who is barred, revokes nothing. */
    private static boolean isVoid(Act act, PullRequest request) {
        Snapshot.Person person = request.person(act.user());
        return act.voidBecause() != null
                || act.isForAnotherTarget(request)
                || (person != null && person.barredBecause() != null);
    }

    private static DecisionNode node(
            Status status, String summary, List<PredicateResult> results, @Nullable EvaluationError error) {
        return new DecisionNode(
                DecisionNode.Kind.DISAPPROVAL,
                "disapproval",
                null,
                status,
                summary,
                results,
                List.of(),
                List.of(),
                error,
                List.of());
    }
}
