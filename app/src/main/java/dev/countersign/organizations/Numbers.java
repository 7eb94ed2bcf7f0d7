package dev.countersign.organizations;

import static dev.countersign.db.Tables.LAST_NUMBERS;

import dev.countersign.engine.Reference;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Hands out the numbers by which policy files name things. It gives none twice in an organization, but a deleted one's can be chosen. */
final class Numbers {
    private static final int MAX_CHOSEN = 1_000_000_000;

    private Numbers() {}

    static long next(Tx tx, Reference.Kind kind) {
        return next(tx, kind.name());
    }

    static long next(Tx tx, String kind) {
        return advance(tx, kind, 1, LAST_NUMBERS.NUMBER.plus(1));
    }

    /** Keeps {@link #next} clear of a number that someone chose, and returns it. */
    static long reserve(Tx tx, String kind, long number) {
        if (number < 1 || number > MAX_CHOSEN) {
            throw RefusalException.invalid("number must be between 1 and " + MAX_CHOSEN + ".");
        }
        advance(tx, kind, number, DSL.greatest(LAST_NUMBERS.NUMBER, DSL.val(number)));
        return number;
    }

    private static long advance(Tx tx, String kind, long first, Field<Long> later) {
        return tx.sql()
                .insertInto(LAST_NUMBERS, LAST_NUMBERS.KIND, LAST_NUMBERS.NUMBER)
                .values(kind, first)
                .onConflict(LAST_NUMBERS.ORGANIZATION_ID, LAST_NUMBERS.KIND)
                .doUpdate()
                .set(LAST_NUMBERS.NUMBER, later)
                .returning(LAST_NUMBERS.NUMBER)
                .fetchSingle()
                .getNumber();
    }
}
