package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.engine.Reference;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.PolicyHolds;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Keeps each repository's project in the group, and under the path, that match its place on the host. */
@Component
class RepositoryPlacement {
    /**
     * An imported namespace, or a subgroup of one.
     *
     * @param subgroupId the host's
     */
    private record Home(UUID namespace, @Nullable String subgroupId, UUID group) {
        boolean holds(HostRepositoriesRecord row) {
            return namespace.equals(row.getHostNamespaceId()) && Objects.equals(subgroupId, row.getSubgroupId());
        }
    }

    private final NamespaceTree tree;
    private final ReadRequests reads;

    private final FilePolicies filePolicies;

    RepositoryPlacement(NamespaceTree tree, ReadRequests reads, FilePolicies filePolicies) {
        this.filePolicies = filePolicies;
        this.tree = tree;
        this.reads = reads;
    }

    /** Creates a project for each of the namespace's repositories that is new and that its patterns take, and has those read that were elsewhere. */
    void admit(Tx tx, HostNamespacesRecord namespace, List<HostRepository> repositories) {
        Map<String, HostRepositoriesRecord> known = tx.sql()
                .fetch(HOST_REPOSITORIES, HOST_REPOSITORIES.CONNECTION_ID.eq(namespace.getConnectionId()))
                .intoMap(HOST_REPOSITORIES.EXTERNAL_ID);
        Set<String> listed = repositories.stream().map(HostRepository::id).collect(toSet());
        Map<String, Optional<Home>> homes = new HashMap<>();
        ImportPatterns patterns = ImportPatterns.of(namespace);
        List<String> leftOut = new ArrayList<>();
        for (HostRepository repository : repositories) {
            HostRepositoriesRecord row = known.get(repository.id());
            // In a subgroup that was made while we read, it waits for the next round.
            Home home = homes.computeIfAbsent(repository.namespaceId(), id -> home(tx, namespace.getConnectionId(), id))
                    .orElse(null);
            if (row == null && !patterns.take(namespace.getName(), repository)) {
                leftOut.add(repository.id());
            } else if (home != null && row == null) {
                Namespaces.find(tx, Namespaces.get(tx, home.group()).fullPath() + "/" + repository.name())
                        .filter(holder -> known.values().stream()
                                .anyMatch(other ->
                                        other.getId().equals(holder.key()) && !listed.contains(other.getExternalId())))
                        .ifPresent(predecessor -> retire(tx, predecessor));
                UUID created = create(tx, namespace.getConnectionId(), home, repository);
                if (namespace.getWebhookUrl() != null) {
                    // It is no part of an import, and stands open until it is read.
                    reads.repositories(tx, HOST_REPOSITORIES.ID.eq(created));
                }
            } else if (home != null && row != null && !home.holds(row)) {
                reads.repositories(tx, HOST_REPOSITORIES.ID.eq(row.getId()));
            }
        }
        tx.sql()
                .update(HOST_NAMESPACES)
                .set(HOST_NAMESPACES.LEFT_OUT, leftOut.toArray(String[]::new))
                .where(HOST_NAMESPACES.ID.eq(namespace.getId()))
                .execute();
    }

    /**
     * Follows a rename, or a transfer to another imported namespace or subgroup. The policies there then apply, and those that it
     * leaves are held. After a transfer to anywhere else, the project stays where it is.
     */
    void follow(Tx tx, UUID key, HostRepository repository) {
        HostRepositoriesRecord row = MirroredRepositories.row(tx, key);
        Optional<Home> home = home(tx, row.getConnectionId(), repository.namespaceId());
        boolean transferred = home.filter(found -> !found.holds(row)).isPresent();
        String formerName = row.getName();
        String from = row.getNamespace() + "/" + formerName;
        String to = repository.fullName();
        if (!from.equals(to)) {
            filePolicies.renamed(tx, Namespaces.project(tx, key), from, to);
        }
        if (row.getGone()
                || transferred
                || row.getDeparted() != home.isEmpty()
                || !row.getName().equals(repository.name())
                || !row.getNamespace().equals(repository.namespace())) {
            row.setGone(false);
            row.setDeparted(home.isEmpty());
            row.setAccessReadAt(null);
            row.setName(repository.name());
            row.setNamespace(repository.namespace());
            home.ifPresent(found -> {
                row.setHostNamespaceId(found.namespace());
                row.setSubgroupId(found.subgroupId());
                if (found.subgroupId() == null) {
                    // No event or call tells us an organization's new name, but its repositories carry it.
                    tx.sql()
                            .update(HOST_NAMESPACES)
                            .set(HOST_NAMESPACES.NAME, repository.namespace())
                            .where(HOST_NAMESPACES.ID.eq(found.namespace()))
                            .execute();
                }
            });
            row.update();
            Audit.record(tx, "repository.mirror", Namespaces.get(tx, key).fullPath(), Map.of("repository", to));
        }
        follow(
                tx,
                Namespaces.project(tx, key),
                transferred ? home.orElseThrow().group() : null,
                formerName,
                repository.name());
    }

    /** Gives a project or a group the place and the name that it has on the host. The parent is null if it has not moved there. */
    void follow(Tx tx, Namespace mirrored, @Nullable UUID newParent, String formerName, String name) {
        Group parent = Namespaces.group(tx, requireNonNullElse(newParent, mirrored.parentKey()));
        String path = Namespaces.freePath(tx, parent, name);
        boolean nameCameFree =
                path.equals(name) && mirrored.path().matches(Pattern.quote(path) + "-([0-9]+|deleted.*)");
        if (!parent.key().equals(mirrored.parentKey())) {
            tree.move(tx, mirrored, parent, path);
        } else if (!formerName.equalsIgnoreCase(name) || nameCameFree) {
            tree.rename(tx, mirrored, path);
        }
    }

    /** Its own reading may come later. Until it counts as gone, a policy's name for it would find it and not its successor. */
    private void retire(Tx tx, Namespace predecessor) {
        MirroredRepositories.markGone(tx, predecessor.key());
        reads.repositories(tx, HOST_REPOSITORIES.ID.eq(predecessor.key()));
        tree.retire(tx, predecessor);
    }

    private static Optional<Home> home(Tx tx, UUID connection, String id) {
        return tx.sql()
                .fetchOptional(
                        HOST_NAMESPACES,
                        HOST_NAMESPACES.CONNECTION_ID.eq(connection),
                        HOST_NAMESPACES.EXTERNAL_ID.eq(id))
                .map(namespace -> new Home(namespace.getId(), null, namespace.getGroupId()))
                .or(() -> tx.sql()
                        .select(HOST_SUBGROUPS.HOST_NAMESPACE_ID, HOST_SUBGROUPS.GROUP_ID)
                        .from(HOST_SUBGROUPS)
                        .join(HOST_NAMESPACES)
                        .on(HOST_NAMESPACES.ID.eq(HOST_SUBGROUPS.HOST_NAMESPACE_ID))
                        .where(HOST_NAMESPACES.CONNECTION_ID.eq(connection), HOST_SUBGROUPS.EXTERNAL_ID.eq(id))
                        // On its way from one namespace to another it is in both for a moment, and the later group is
                        // the new one.
                        .orderBy(HOST_SUBGROUPS.GROUP_ID.desc())
                        .limit(1)
                        .fetchOptional(subgroup -> new Home(subgroup.value1(), id, subgroup.value2())));
    }

    private UUID create(Tx tx, UUID connection, Home home, HostRepository repository) {
        Group group = Namespaces.group(tx, home.group());
        String path = Namespaces.freePath(tx, group, repository.name());
        Project project = tree.createProject(
                tx, group, path, repository.name(), "", repository.defaultBranch(), /* connected= */ true);
        boolean hooked = ImportPatterns.forgetHook(tx, connection, repository.id());
        tx.sql()
                .insertInto(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.ID, project.key())
                .set(HOST_REPOSITORIES.CONNECTION_ID, connection)
                .set(HOST_REPOSITORIES.HOST_NAMESPACE_ID, home.namespace())
                .set(HOST_REPOSITORIES.SUBGROUP_ID, home.subgroupId())
                .set(HOST_REPOSITORIES.EXTERNAL_ID, repository.id())
                .set(HOST_REPOSITORIES.NAMESPACE, repository.namespace())
                .set(HOST_REPOSITORIES.NAME, repository.name())
                .set(HOST_REPOSITORIES.HOOK_SEEN_AT, hooked ? tx.now() : null)
                .set(HOST_REPOSITORIES.HOOK_BREAK_GLASS, hooked ? BreakGlass.EVERYONE : null)
                .execute();
        tx.publish(new NameTaken(tx, Reference.Kind.PROJECT));
        // A policy that excludes it by its name on the host has only now been able to tell. It never bound it.
        PolicyHolds.release(tx, project);
        return project.key();
    }
}
