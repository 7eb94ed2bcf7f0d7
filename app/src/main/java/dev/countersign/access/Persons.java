package dev.countersign.access;

import static dev.countersign.db.Tables.USERS;

import dev.countersign.db.tables.Users;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/**
 * One person can have several rows in {@code users}: one for each host account or login that was merged into them. Each
 * row keeps its history and its memberships, and points at the person. So a merge rewrites neither, and a split gives both back.
 */
public final class Persons {
    // Aliased, because the query around these may use the same table.
    private static final Users ROW = USERS.as("person_row");

    private Persons() {}

    /** The person whom a row belongs to. */
    public static Field<UUID> of(UUID user) {
        return DSL.field(DSL.select(ROW.PERSON_ID).from(ROW).where(ROW.ID.eq(user)));
    }

    /** Every row of these persons. */
    public static Select<Record1<UUID>> rowsOf(Collection<UUID> persons) {
        return DSL.select(ROW.ID).from(ROW).where(ROW.PERSON_ID.in(persons));
    }

    public static Select<Record1<UUID>> rowsOf(UUID person) {
        return rowsOf(List.of(person));
    }
}
