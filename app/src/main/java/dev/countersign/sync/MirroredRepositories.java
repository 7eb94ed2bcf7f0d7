package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.Objects.requireNonNullElseGet;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Finds a project's repository on its host. A stored name could by now be another repository's, so only the id is trusted for long. */
final class MirroredRepositories {
    private static final Duration NAME_HOLDS_FOR = Duration.ofSeconds(30);

    private MirroredRepositories() {}

    static HostRepositoriesRecord row(Tx tx, UUID project) {
        return tx.sql().fetchSingle(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(project));
    }

    static Optional<HostRepositoriesRecord> withId(Tx tx, UUID connection, String repositoryId) {
        return tx.sql().fetchOptional(HOST_REPOSITORIES, hasId(connection, repositoryId));
    }

    record Name(UUID project, String namespace, String name) {}

    /** The row is wide, and every webhook asks for this much of it. */
    static Optional<Name> nameOf(Tx tx, UUID connection, String repositoryId) {
        return tx.sql()
                .select(HOST_REPOSITORIES.ID, HOST_REPOSITORIES.NAMESPACE, HOST_REPOSITORIES.NAME)
                .from(HOST_REPOSITORIES)
                .where(hasId(connection, repositoryId))
                .fetchOptional(row -> new Name(row.value1(), row.value2(), row.value3()));
    }

    private static Condition hasId(UUID connection, String repositoryId) {
        return HOST_REPOSITORIES
                .CONNECTION_ID
                .eq(connection)
                .and(HOST_REPOSITORIES.EXTERNAL_ID.eq(Inputs.storable(repositoryId)));
    }

    /** The project of the repository that is {@code owner/name} on this host now. */
    static Optional<UUID> named(Tx tx, UUID connection, String name) {
        return tx.sql().fetchValues(named(HOST_REPOSITORIES.CONNECTION_ID.eq(connection), name)).stream()
                .findFirst();
    }

    static Select<Record1<UUID>> named(Condition among, String name) {
        return DSL.select(HOST_REPOSITORIES.ID)
                .from(HOST_REPOSITORIES)
                .where(among, HOST_REPOSITORIES.GONE.isFalse())
                .and(DSL.concat(HOST_REPOSITORIES.NAMESPACE, DSL.inline("/"), HOST_REPOSITORIES.NAME)
                        .equalIgnoreCase(Inputs.storable(name)));
    }

    /** As it was last mirrored. */
    static HostRepository lastKnown(Tx tx, UUID key) {
        HostRepositoriesRecord row = row(tx, key);
        Project project = Namespaces.project(tx, key);
        String namespaceId = requireNonNullElseGet(
                row.getSubgroupId(),
                () -> tx.sql()
                        .fetchSingle(HOST_NAMESPACES, HOST_NAMESPACES.ID.eq(row.getHostNamespaceId()))
                        .getExternalId());
        return new HostRepository(
                row.getExternalId(),
                namespaceId,
                row.getNamespace(),
                row.getName(),
                project.defaultBranch(),
                project.archived());
    }

    /** The same, if the host has confirmed its name a moment ago. */
    static Optional<HostRepository> justConfirmed(Tx tx, UUID project) {
        return tx.sql()
                        .fetchExists(
                                HOST_REPOSITORIES,
                                HOST_REPOSITORIES.ID.eq(project),
                                HOST_REPOSITORIES.NAME_CONFIRMED_AT.gt(tx.now().minus(NAME_HOLDS_FOR)))
                ? Optional.of(lastKnown(tx, project))
                : Optional.empty();
    }

    /** Notes whether the host still has it as it was last mirrored. */
    static void confirm(Tx tx, UUID project, boolean same) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.NAME_CONFIRMED_AT, same ? tx.now() : null)
                .where(HOST_REPOSITORIES.ID.eq(project))
                .execute();
    }

    static void markGone(Tx tx, UUID key) {
        int marked = tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.GONE, true)
                .where(HOST_REPOSITORIES.ID.eq(key), HOST_REPOSITORIES.GONE.isFalse())
                .execute();
        if (marked > 0) {
            Audit.record(tx, "repository.vanish", Namespaces.get(tx, key).fullPath());
        }
    }
}
