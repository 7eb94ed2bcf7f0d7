package dev.countersign.organizations;

import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;
import static dev.countersign.db.Tables.PROJECTS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.OrganizationDirectoryRecord;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import dev.countersign.platform.WebAddresses;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Creates, changes and deletes the organization that a transaction is for. */
public final class Organizations {
    /** About to be deleted. A listener refuses if that would leave something behind, or if forced adds a warning. */
    public record Deleting(Tx tx, boolean force, List<String> warnings) {}

    /** A listener adds a warning for what that will hold up. */
    public record Suspended(Tx tx, List<String> warnings) {}

    private static final int MAX_ORIGINS = 100;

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

    public static Organization current(Tx tx) {
        return tx.sql()
                .select(
                        ORGANIZATION_DIRECTORY.SLUG,
                        ORGANIZATIONS.NAME,
                        ORGANIZATIONS.CORS_ORIGINS,
                        ORGANIZATIONS.SUSPENDED_AT,
                        ORGANIZATIONS.CREATED_AT,
                        ORGANIZATIONS.PASSES_SKIPPED_FILES)
                .from(ORGANIZATIONS)
                .join(ORGANIZATION_DIRECTORY)
                .on(ORGANIZATION_DIRECTORY.ORGANIZATION_ID.eq(ORGANIZATIONS.ORGANIZATION_ID))
                .fetchSingle(row -> new Organization(
                        tx.organizationId(),
                        row.value1(),
                        row.value2(),
                        List.of(row.value3()),
                        row.value6(),
                        row.value4() != null,
                        row.value5()));
    }

    /** Null leaves a field as it is. */
    static Organization update(
            Tx tx, @Nullable String name, @Nullable List<String> corsOrigins, @Nullable Boolean passSkipped) {
        Organization old = current(tx);
        if (corsOrigins != null && corsOrigins.size() > MAX_ORIGINS) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED, "corsOrigins can list at most " + MAX_ORIGINS + ".");
        }
        tx.sql()
                .update(ORGANIZATIONS)
                .set(ORGANIZATIONS.NAME, Inputs.name("name", requireNonNullElse(name, old.name())))
                .set(
                        ORGANIZATIONS.CORS_ORIGINS,
                        requireNonNullElse(corsOrigins, old.corsOrigins()).stream()
                                .map(Organizations::origin)
                                .distinct()
                                .toArray(String[]::new))
                .set(
                        ORGANIZATIONS.PASSES_SKIPPED_FILES,
                        requireNonNullElse(passSkipped, old.passSkippedPolicyBotFiles()))
                .execute();
        Organization updated = current(tx);
        if (updated.passSkippedPolicyBotFiles() != old.passSkippedPolicyBotFiles()) {
            Projects.redecideGoverned(tx, DSL.select(PROJECTS.ID).from(PROJECTS));
        }
        Audit.record(
                tx,
                "organization.update",
                updated.slug(),
                Map.of(
                        "name",
                        updated.name(),
                        "corsOrigins",
                        updated.corsOrigins(),
                        "passSkippedPolicyBotFiles",
                        updated.passSkippedPolicyBotFiles()));
        return updated;
    }

    /** It stops people and tokens. Hosts are still followed and gated, so that no pass goes stale meanwhile. */
    static void setSuspended(Tx tx, boolean suspended, String reason) {
        Organization organization = current(tx);
        if (organization.suspended() != suspended) {
            tx.sql()
                    .update(ORGANIZATIONS)
                    .set(ORGANIZATIONS.SUSPENDED_AT, suspended ? tx.now() : null)
                    .execute();
            Audit.record(
                    tx,
                    suspended ? "organization.suspend" : "organization.resume",
                    organization.slug(),
                    Map.of("reason", Inputs.description(reason)));
        }
    }

    /** As a browser sends it. */
    private static String origin(String text) {
        return WebAddresses.parse(Inputs.name("An origin", text))
                .filter(address -> address.getRawPath().isEmpty())
                .orElseThrow(
                        () -> RefusalException.invalid(
                                Inputs.quote(text)
                                        + " is no origin. Write a scheme and a host, such as https://app.example.com, with no path or wildcard."))
                .toString();
    }

    /** Everything of the organization's goes with it, the audit trail included. Returns the warnings. */
    static List<String> delete(Tx tx, boolean force) {
        List<String> warnings = new ArrayList<>();
        tx.publish(new Deleting(tx, force, warnings));

        tx.sql()
                .deleteFrom(ORGANIZATION_DIRECTORY)
                .where(ORGANIZATION_DIRECTORY.ORGANIZATION_ID.eq(tx.organizationId()))
                .execute();
        return warnings;
    }
}
