package dev.countersign.decisions;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.hosts.StatusContext;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Compares policy-bot's status on a pull request with what we make of the same file. */
final class PolicyBotStatus {
    private PolicyBotStatus() {}

    /** A reported project has no entry. */
    static Map<UUID, String> prefixes(Tx tx, List<Project> projects) {
        List<UUID> connected =
                projects.stream().filter(Project::connected).map(Project::key).toList();
        return connected.isEmpty()
                ? Map.of()
                : tx.sql()
                        .select(HOST_REPOSITORIES.ID, HOST_CONNECTIONS.POLICY_BOT_PREFIX)
                        .from(HOST_REPOSITORIES)
                        .join(HOST_CONNECTIONS)
                        .on(HOST_CONNECTIONS.ID.eq(HOST_REPOSITORIES.CONNECTION_ID))
                        .where(SqlArrays.among(HOST_REPOSITORIES.ID, connected))
                        .fetchMap(HOST_REPOSITORIES.ID, HOST_CONNECTIONS.POLICY_BOT_PREFIX);
    }

    /** Its state, if it has posted one and only one of us would let the change merge. Where we find no file, we would. */
    static @Nullable String disagreeing(@Nullable String prefix, Change change, Decision decision) {
        if (prefix == null) {
            return null;
        }
        String theirs = change.statuses()
                .getOrDefault(
                        new StatusContext(prefix).of(change.targetBranch()),
                        change.statuses().get(prefix));
        boolean wePass = decision.policies().stream()
                .filter(Simulations::isOwn)
                .allMatch(own -> own.status().passes());
        return theirs != null && theirs.equals("success") != wePass ? theirs : null;
    }
}
