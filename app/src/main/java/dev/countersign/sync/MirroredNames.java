package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static dev.countersign.db.Tables.HOST_TEAMS;
import static dev.countersign.db.Tables.NAMESPACES;

import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostConnections;
import dev.countersign.engine.Reference;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.HostNames;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Reads names in a policy file as its own host would: a login, {@code org}, {@code org/team}, {@code group/subgroup}, {@code org/repository}. */
@Component
class MirroredNames implements HostNames {
    @Override
    public boolean readsIdsAsTheHosts(Tx tx, Project policyProject) {
        return policyProject.connected()
                && HostConnections.ofProject(tx, policyProject.key())
                        .filter(connection -> connection.kind().hasPolicyIds())
                        .isPresent();
    }

    @Override
    public Optional<Long> resolve(Tx tx, Project policyProject, Reference.Kind kind, String name) {
        if (!policyProject.connected()) {
            return Optional.empty();
        }
        UUID connection = MirroredRepositories.row(tx, policyProject.key()).getConnectionId();
        Optional<String> id = Reference.idIn(name);
        return id.isPresent() ? byId(tx, connection, kind, id.get()) : byName(tx, connection, kind, name);
    }

    private static Optional<Long> byId(Tx tx, UUID connection, Reference.Kind kind, String id) {
        return switch (kind) {
            case USER -> HostAccounts.numberOfId(tx, connection, id);
            case GROUP ->
                number(
                        tx,
                        organization(connection, HOST_NAMESPACES.EXTERNAL_ID.eq(id))
                                .union(subgroup(connection, HOST_SUBGROUPS.EXTERNAL_ID.eq(id))));
            case PROJECT ->
                MirroredRepositories.withId(tx, connection, id)
                        .map(row -> Namespaces.get(tx, row.getId()).number());
            case FRAMEWORK -> Optional.empty();
        };
    }

    private static Optional<Long> byName(Tx tx, UUID connection, Reference.Kind kind, String name) {
        return switch (kind) {
            case USER -> HostAccounts.numberOfLogin(tx, connection, name);
            case GROUP ->
                number(
                        tx,
                        organization(connection, HOST_NAMESPACES.NAME.equalIgnoreCase(name))
                                .union(team(connection, name))
                                .union(subgroup(
                                        connection,
                                        path(HOST_NAMESPACES.NAME, HOST_SUBGROUPS.PATH)
                                                .equalIgnoreCase(name))));
            case PROJECT ->
                number(tx, MirroredRepositories.named(HOST_REPOSITORIES.CONNECTION_ID.eq(connection), name));
            case FRAMEWORK -> Optional.empty();
        };
    }

    private static Select<Record1<UUID>> organization(UUID connection, Condition which) {
        return DSL.select(HOST_NAMESPACES.GROUP_ID)
                .from(HOST_NAMESPACES)
                .where(HOST_NAMESPACES.CONNECTION_ID.eq(connection), which);
    }

    private static Select<Record1<UUID>> subgroup(UUID connection, Condition which) {
        return DSL.select(HOST_SUBGROUPS.GROUP_ID)
                .from(HOST_SUBGROUPS)
                .join(HOST_NAMESPACES)
                .on(HOST_NAMESPACES.ID.eq(HOST_SUBGROUPS.HOST_NAMESPACE_ID))
                .where(HOST_NAMESPACES.CONNECTION_ID.eq(connection), which);
    }

    private static Select<Record1<UUID>> team(UUID connection, String name) {
        return DSL.select(HOST_TEAMS.GROUP_ID)
                .from(HOST_TEAMS)
                .join(HOST_NAMESPACES)
                .on(HOST_NAMESPACES.ID.eq(HOST_TEAMS.HOST_NAMESPACE_ID))
                .where(
                        HOST_NAMESPACES.CONNECTION_ID.eq(connection),
                        path(HOST_NAMESPACES.NAME, HOST_TEAMS.NAME).equalIgnoreCase(name));
    }

    private static Field<String> path(Field<String> owner, Field<String> name) {
        return DSL.concat(owner, DSL.inline("/"), name);
    }

    private static Optional<Long> number(Tx tx, Select<Record1<UUID>> namespaces) {
        return Namespaces.all(tx, NAMESPACES.ID.in(namespaces)).stream()
                .findFirst()
                .map(Namespace::number);
    }
}
