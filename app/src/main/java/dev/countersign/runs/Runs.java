package dev.countersign.runs;

import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.RUNS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.platform.live.Changed;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Stores runs. Whoever changes one holds the lock on its stack. */
final class Runs {
    private Runs() {}

    static SelectConditionStep<org.jooq.Record> select(Tx tx, Condition which) {
        return tx.sql()
                .select(Run.COLUMNS)
                .select(DSL.field(owed(tx).or(RunState.WAITING.and(RUNS.RECHECK_AT.isNotNull())))
                        .as(Run.OWED))
                .from(RUNS)
                .where(which);
    }

    static Condition owed(Tx tx) {
        Field<Long> wanted =
                DSL.field(DSL.select(PROJECTS.VERSION).from(PROJECTS).where(PROJECTS.ID.eq(RUNS.PROJECT_ID)));
        return RunState.WAITING.and(RUNS.DECIDED_PROJECT_VERSION.lt(wanted).or(RUNS.RECHECK_AT.le(tx.now())));
    }

    static Optional<Run> find(Tx tx, Condition which) {
        return select(tx, which).fetchOptional(Run::of);
    }

    static Run get(Tx tx, UUID key) {
        return find(tx, RUNS.ID.eq(key)).orElseThrow(NotFoundException::new);
    }

    /** As it is once no other transaction can change it. */
    static Run lock(Tx tx, Run run) {
        tx.lock(run.stackKey());
        return get(tx, run.key());
    }

    static List<PlannedChange> changes(Tx tx, Run run) {
        return List.of(StoredJson.unpack(
                tx.sql()
                        .select(RUNS.CHANGES)
                        .from(RUNS)
                        .where(RUNS.ID.eq(run.key()))
                        .fetchSingle()
                        .value1(),
                PlannedChange[].class));
    }

    /** A queued run that is blocking holds back all newer ones. Once it has started, it holds back those that block too. */
    static Optional<Run> holdingBack(Tx tx, Run run) {
        if (run.state() != RunState.QUEUED) {
            return Optional.empty();
        }
        return select(tx, RUNS.STACK_ID.eq(run.stackKey()))
                .and(RUNS.NUMBER.lt(run.number()))
                .and(RUNS.TYPE.in(Stream.of(RunType.values())
                        .filter(RunType::isBlocking)
                        .map(RunType::name)
                        .toList()))
                .and(RunState.UNFINISHED)
                .and(run.type().isBlocking() ? DSL.noCondition() : RUNS.STATE.eq(RunState.QUEUED.name()))
                .orderBy(RUNS.NUMBER)
                .limit(1)
                .fetchOptional(Run::of);
    }

    static Run add(
            Tx tx,
            Stack stack,
            OpenInput input,
            UUID creator,
            String creatorIp,
            Function<String, @Nullable UUID> userNamed) {
        String author = input.commit().author();
        UUID key = Ids.next();
        tx.sql()
                .insertInto(RUNS)
                .set(RUNS.ID, key)
                .set(RUNS.STACK_ID, stack.key())
                .set(RUNS.PROJECT_ID, stack.projectKey())
                .set(
                        RUNS.NUMBER,
                        DSL.select(DSL.coalesce(DSL.max(RUNS.NUMBER), 0).plus(1))
                                .from(RUNS)
                                .where(RUNS.STACK_ID.eq(stack.key())))
                .set(RUNS.TYPE, input.type().name())
                .set(RUNS.STATE, RunState.QUEUED.name())
                .set(RUNS.DETAILS, StoredJson.column(input.details()))
                .set(RUNS.CHANGES, StoredJson.pack(input.changes()))
                .set(
                        RUNS.REQUEST_KEY,
                        input.requestKey() == null ? null : Inputs.name("requestKey", input.requestKey()))
                .set(RUNS.CREATED_BY, creator)
                .set(RUNS.CREATOR_IP, creatorIp)
                // With no author to compare a reviewer with, the opener could approve their own run.
                .set(RUNS.COMMIT_AUTHOR_ID, author.isBlank() ? creator : userNamed.apply(author))
                .set(RUNS.TRIGGERED_BY_ID, input.triggeredBy() == null ? null : userNamed.apply(input.triggeredBy()))
                .set(RUNS.CREATED_AT, tx.now())
                .set(RUNS.UPDATED_AT, tx.now())
                .set(RUNS.POLICY_FLAGS, StoredJson.column(Run.PolicyFlags.NONE))
                .execute();
        Run run = get(tx, key);
        audit(
                tx,
                run,
                "run.open",
                Map.of(
                        "type",
                        run.type(),
                        "sha",
                        run.details().commit().sha(),
                        "command",
                        requireNonNullElse(run.details().command(), ""),
                        "changes",
                        input.changes().size()));
        return run;
    }

    static Run move(Tx tx, Run run, RunState state, String action) {
        tx.sql()
                .update(RUNS)
                .set(RUNS.STATE, state.name())
                .set(RUNS.UPDATED_AT, tx.now())
                .where(RUNS.ID.eq(run.key()))
                .execute();
        audit(tx, run, action, Map.of("from", run.state(), "to", state));
        return get(tx, run.key());
    }

    /** Every step of a run is audited, so this is also where its subscribers are told. */
    static void audit(Tx tx, Run run, String action, Map<String, ?> details) {
        Audit.record(tx, action, reference(tx, run), details);
        Changed.announce(tx, run.stackKey());
    }

    static String reference(Tx tx, Run run) {
        return Stacks.get(tx, run.stackKey()).reference(Namespaces.project(tx, run.projectKey())) + "#" + run.number();
    }
}
