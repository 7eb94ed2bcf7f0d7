package dev.countersign.organizations;

import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.OrganizationDirectoryRecord;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.DSLContext;

/** Creates, renames and deletes the organization that a transaction is for. */
public final class Organizations {
    /** About to be deleted. A listener refuses if that would leave something behind. */
    public record Deleting(Tx tx) {}

    private Organizations() {}

    public static Optional<UUID> idOf(DSLContext sql, String slug) {
        return sql.fetchOptional(ORGANIZATION_DIRECTORY, ORGANIZATION_DIRECTORY.SLUG.eq(slug.toLowerCase(Locale.ROOT)))
                .map(OrganizationDirectoryRecord::getOrganizationId);
    }

    public static Organization create(Tx tx, String slug, String name) {
        int claimed = tx.sql()
                .insertInto(ORGANIZATION_DIRECTORY, ORGANIZATION_DIRECTORY.ORGANIZATION_ID, ORGANIZATION_DIRECTORY.SLUG)
                .values(tx.organizationId(), Inputs.path("slug", slug).toLowerCase(Locale.ROOT))
                .onConflictDoNothing()
                .execute();
        if (claimed == 0) {
            throw RefusalException.duplicate("The slug " + Inputs.quote(slug) + " is taken.");
        }
        tx.sql()
                .insertInto(ORGANIZATIONS, ORGANIZATIONS.NAME, ORGANIZATIONS.CREATED_AT)
                .values(Inputs.name("name", name), tx.now())
                .execute();
        Organization organization = current(tx);
        Audit.record(tx, "organization.create", organization.slug());
        return organization;
    }

    static Organization current(Tx tx) {
        return tx.sql()
                .select(ORGANIZATION_DIRECTORY.SLUG, ORGANIZATIONS.NAME, ORGANIZATIONS.CREATED_AT)
                .from(ORGANIZATIONS)
                .join(ORGANIZATION_DIRECTORY)
                .on(ORGANIZATION_DIRECTORY.ORGANIZATION_ID.eq(ORGANIZATIONS.ORGANIZATION_ID))
                .fetchSingle(row -> new Organization(tx.organizationId(), row.value1(), row.value2(), row.value3()));
    }

    static Organization rename(Tx tx, String name) {
        tx.sql()
                .update(ORGANIZATIONS)
                .set(ORGANIZATIONS.NAME, Inputs.name("name", name))
                .execute();
        Organization organization = current(tx);
        Audit.record(tx, "organization.update", organization.slug(), Map.of("name", organization.name()));
        return organization;
    }

    /** Everything of the organization's goes with it, the audit trail included. */
    static void delete(Tx tx) {
        tx.publish(new Deleting(tx));
        tx.sql()
                .deleteFrom(ORGANIZATION_DIRECTORY)
                .where(ORGANIZATION_DIRECTORY.ORGANIZATION_ID.eq(tx.organizationId()))
                .execute();
    }
}
