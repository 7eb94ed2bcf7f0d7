package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;
import static dev.countersign.db.Tables.RUN_DECISIONS;

import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.SelectConditionStep;

/** Stores the decisions on runs, each with what its policies were given. */
final class RunDecisions {
    /** The policy is named by its checksum, and the input is JSON. */
    record Given(String policyId, String checksum, String input) {}

    private RunDecisions() {}

    static SelectConditionStep<org.jooq.Record> select(Tx tx, Condition which) {
        return tx.sql()
                .select(List.of(
                        RUN_DECISIONS.ID,
                        RUNS.PROJECT_ID,
                        RUN_DECISIONS.STATE,
                        RUN_DECISIONS.DECIDED_AT,
                        RUN_DECISIONS.RESULTS))
                .from(RUN_DECISIONS)
                .join(RUNS)
                .on(RUNS.ID.eq(RUN_DECISIONS.RUN_ID))
                .where(which);
    }

    static RunDecision of(org.jooq.Record row) {
        return new RunDecision(
                row.get(RUN_DECISIONS.ID),
                row.get(RUNS.PROJECT_ID),
                RunState.valueOf(row.get(RUN_DECISIONS.STATE)),
                row.get(RUN_DECISIONS.DECIDED_AT),
                List.of(StoredJson.read(row.get(RUN_DECISIONS.RESULTS), RunResult[].class)));
    }

    static List<Given> given(Tx tx, UUID decision) {
        return List.of(StoredJson.unpack(
                tx.sql()
                        .select(RUN_DECISIONS.INPUTS)
                        .from(RUN_DECISIONS)
                        .where(RUN_DECISIONS.ID.eq(decision))
                        .fetchSingle()
                        .value1(),
                Given[].class));
    }

    /** The run's last decision, if that says the same on the same grounds. */
    static Optional<RunDecision> repeated(Tx tx, Run run, List<RunResult> results, List<Given> given) {
        return Optional.ofNullable(run.decisionKey())
                .map(key -> select(tx, RUN_DECISIONS.ID.eq(key)).fetchSingle(RunDecisions::of))
                .filter(last -> last.state() == run.state()
                        && last.results().equals(results)
                        && given(tx, last.key()).equals(given));
    }

    static RunDecision add(Tx tx, Run run, List<RunResult> results, List<Given> given) {
        RunDecision decision = new RunDecision(Ids.next(), run.projectKey(), run.state(), tx.now(), results);
        tx.sql()
                .insertInto(RUN_DECISIONS)
                .set(RUN_DECISIONS.ID, decision.key())
                .set(RUN_DECISIONS.RUN_ID, run.key())
                .set(RUN_DECISIONS.STATE, run.state().name())
                .set(RUN_DECISIONS.DECIDED_AT, tx.now())
                .set(RUN_DECISIONS.RESULTS, StoredJson.column(results))
                .set(RUN_DECISIONS.AWAITED, decision.awaited().toArray(String[]::new))
                .set(RUN_DECISIONS.INPUTS, StoredJson.pack(given))
                .execute();
        Runs.audit(
                tx,
                run,
                "run.decide",
                Map.of("state", run.state(), "status", decision.status(), "reasons", decision.reasons()));
        return decision;
    }
}
