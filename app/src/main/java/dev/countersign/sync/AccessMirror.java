package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_TEAMS;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.countersign.access.Role;
import dev.countersign.connections.CiAccounts;
import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.HostTeamsRecord;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.BinaryOperator;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;

/** Mirrors who may use a repository into its project's members. That list can be as long as the organization, so it is read sparingly. */
final class AccessMirror {
    /** Where webhooks tell of changes, a poll only heals a lost one. */
    private static final int POLLS_WHERE_ANNOUNCED = 10;

    /** Long ago, so that it stays due after a failure; and not null, so that an event meanwhile shows. */
    private static final Instant BEING_READ = Instant.EPOCH;

    private AccessMirror() {}

    /** Has it read in the next round of these repositories. */
    static void outdate(Tx tx, Condition repositories) {
        setReadAt(tx, repositories.and(HOST_REPOSITORIES.ACCESS_READ_AT.isNotNull()), null);
    }

    /** Does nothing if it is not due. The project must be in its place already. */
    static void refresh(HostSession session, Backlog.Item item, HostRepository repository) {
        UUID key = item.key();
        if (!session.read(tx -> isDue(tx, session, item))) {
            return;
        }
        Condition row = HOST_REPOSITORIES.ID.eq(key);
        session.write(tx -> setReadAt(tx, row, BEING_READ));
        HostAccess access;
        try {
            access = session.host().access(repository);
        } catch (HostException e) {
            // GitLab limits this list by itself. Waiting that out would put the repository's repair off too.
            if (e.reason() == HostException.Reason.RATE_LIMITED) {
                return;
            }
            throw e;
        }
        Map<String, UUID> users = session.users(access.accounts().keySet());
        session.restructureAndForget(tx -> mirror(tx, session.connection(), key, levels(tx, key, access, users)));
        session.write(tx -> setReadAt(tx, row.and(HOST_REPOSITORIES.ACCESS_READ_AT.eq(BEING_READ)), tx.now()));
    }

    private static void setReadAt(Tx tx, Condition repositories, @Nullable Instant time) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.ACCESS_READ_AT, time)
                .where(repositories)
                .execute();
    }

    private static boolean isDue(Tx tx, HostSession session, Backlog.Item item) {
        Instant last = MirroredRepositories.row(tx, item.key()).getAccessReadAt();
        boolean announced = session.connection().kind().announcesAccess();
        return last == null
                || (item.pollDue() && !announced)
                || last.plus(session.pollInterval().multipliedBy(announced ? POLLS_WHERE_ANNOUNCED : 1))
                        .isBefore(tx.now());
    }

    private static void mirror(Tx tx, HostConnection connection, UUID project, Map<UUID, HostAccess.Level> levels) {
        Map<UUID, Role> roles = new HashMap<>();
        levels.forEach((user, level) -> roles.put(user, role(connection, level)));
        if (connection.kind().hasCi()) {
            // Each job's token narrows this to uploading for its own commit.
            roles.put(CiAccounts.ensure(tx, connection), Role.MAINTAINER);
        }
        Members.mirror(tx, Namespaces.project(tx, project), roles);
        RepositoryPermissions.mirror(tx, project, levels);
    }

    private static Map<UUID, HostAccess.Level> levels(Tx tx, UUID project, HostAccess access, Map<String, UUID> users) {
        Map<UUID, HostAccess.Level> levels = new HashMap<>();
        access.accounts().forEach((account, level) -> levels.put(users.get(account.id()), level));
        UUID namespace = MirroredRepositories.row(tx, project).getHostNamespaceId();
        for (HostTeamsRecord team : tx.sql()
                .fetch(
                        HOST_TEAMS,
                        HOST_TEAMS.HOST_NAMESPACE_ID.eq(namespace),
                        HOST_TEAMS.EXTERNAL_ID.in(access.teams().keySet()))) {
            HostAccess.Level level = requireNonNull(access.teams().get(team.getExternalId()));
            Members.direct(tx, team.getGroupId()).stream()
                    .filter(member -> member.source() == Member.Source.HOST)
                    .forEach(member ->
                            levels.merge(member.userKey(), level, BinaryOperator.maxBy(Comparator.naturalOrder())));
        }
        return levels;
    }

    private static Role role(HostConnection connection, HostAccess.Level level) {
        return switch (level) {
            case READ, TRIAGE -> Role.REPORTER;
            case WRITE -> Role.DEVELOPER;
            case MAINTAIN -> connection.kind() == HostKind.GITLAB ? Role.MAINTAINER : Role.DEVELOPER;
            case ADMIN -> Role.MAINTAINER;
            case OWNER -> Role.OWNER;
        };
    }
}
