package dev.countersign.decisions;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.stream.Collectors.toMap;

import dev.countersign.connections.HostSettings;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostProperty;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FollowedFile;
import dev.countersign.policies.OwnPolicies;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.JSON;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * What policy-bot's files need to know of a project's repository.
 *
 * @param repository as {@code owner/name} on its host
 * @param unread what has yet to be read from there for the first time
 * @param settings those of its connection
 */
record RepositoryFacts(
        String repository,
        Map<String, Snapshot.Property> properties,
        List<Snapshot.Fact> unread,
        HostSettings settings) {

    static RepositoryFacts ofReported(Project project) {
        return new RepositoryFacts(project.fullPath(), Map.of(), List.of(), HostSettings.USUAL);
    }

    /** A reported project has no entry. */
    static Map<UUID, RepositoryFacts> ofConnected(Tx tx, Set<UUID> projects) {
        return tx.sql()
                .select(
                        HOST_REPOSITORIES.ID,
                        DSL.concat(HOST_REPOSITORIES.NAMESPACE, DSL.inline("/"), HOST_REPOSITORIES.NAME),
                        HOST_REPOSITORIES.PROPERTIES,
                        HOST_REPOSITORIES.ACCESS_KNOWN,
                        HOST_CONNECTIONS)
                .from(HOST_REPOSITORIES)
                .join(HOST_CONNECTIONS)
                .on(HOST_CONNECTIONS.ID.eq(HOST_REPOSITORIES.CONNECTION_ID))
                .where(SqlArrays.among(HOST_REPOSITORIES.ID, projects))
                .fetchMap(
                        HOST_REPOSITORIES.ID,
                        row -> of(row.value2(), row.value3(), row.value4(), HostSettings.of(row.value5())));
    }

    /** The files of this project at which a lookup that fails could be put right. */
    Set<String> pathsToMend(Project project, OwnPolicies.Found found) {
        Set<String> paths = new HashSet<>(settings.forceSharedPolicy() ? Set.of() : Set.of(settings.policyPath()));
        for (FollowedFile file : found.way()) {
            if (file.projectKey().equals(project.key()) && file.kind() != FollowedFile.Kind.OWN) {
                paths.add(file.kind() == FollowedFile.Kind.SHARED ? settings.sharedPolicyPath() : file.path());
            }
        }
        return paths;
    }

    private static RepositoryFacts of(
            String repository, @Nullable JSON properties, boolean accessKnown, HostSettings settings) {
        List<Snapshot.Fact> unread = new ArrayList<>(accessKnown ? List.of() : List.of(Snapshot.Fact.USERS));
        if (properties == null) {
            unread.add(Snapshot.Fact.PROPERTIES);
        }
        return new RepositoryFacts(
                repository,
                Stream.ofNullable(properties)
                        .flatMap(stored -> Stream.of(StoredJson.read(stored, HostProperty[].class)))
                        .collect(toMap(
                                HostProperty::name, each -> new Snapshot.Property(each.values(), each.multiple()))),
                unread,
                settings);
    }
}
