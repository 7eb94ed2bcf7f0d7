package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;

import dev.countersign.engine.Wording;
import java.util.EnumSet;
import java.util.Set;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Those of Spacelift's states that a run can rest in when its pipeline does the work. */
public enum RunState {
    QUEUED,
    UNCONFIRMED,
    PENDING_REVIEW,
    APPLYING,
    DESTROYING,
    PERFORMING,
    FINISHED,
    FAILED,
    CANCELED,
    DISCARDED;

    /** Written out, so that the partial indexes on them can be used. */
    static final Condition WAITING = among(EnumSet.range(QUEUED, PENDING_REVIEW));

    static final Condition UNFINISHED = among(EnumSet.range(QUEUED, PERFORMING));

    /** Whether policies decide on it, and people review it. */
    public boolean isWaiting() {
        return compareTo(PENDING_REVIEW) <= 0;
    }

    boolean isUnfinished() {
        return compareTo(PERFORMING) <= 0;
    }

    String phrase() {
        return Wording.spelling(this).replace('_', ' ');
    }

    private static Condition among(Set<RunState> states) {
        return RUNS.STATE.in(
                states.stream().map(state -> DSL.inline(state.name())).toList());
    }
}
