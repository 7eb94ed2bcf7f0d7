package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.engine.Reference;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyHolds;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.springframework.stereotype.Component;

/** Keeps each repository's project in the group, and under the path, that match its place on the host. */
@Component
class RepositoryPlacement {
    private final NamespaceTree tree;
    private final ReadRequests reads;

    RepositoryPlacement(NamespaceTree tree, ReadRequests reads) {
        this.tree = tree;
        this.reads = reads;
    }

    /** Creates a project for each of the namespace's repositories that is new, and has those read that were elsewhere. */
    void admit(Tx tx, HostNamespacesRecord namespace, Group group, List<HostRepository> repositories) {
        Map<String, HostRepositoriesRecord> known = tx.sql()
                .fetch(HOST_REPOSITORIES, HOST_REPOSITORIES.CONNECTION_ID.eq(namespace.getConnectionId()))
                .intoMap(HOST_REPOSITORIES.EXTERNAL_ID);
        Set<String> listed = repositories.stream().map(HostRepository::id).collect(toSet());
        for (HostRepository repository : repositories) {
            HostRepositoriesRecord row = known.get(repository.id());
            if (row == null) {
                Namespaces.find(tx, group.fullPath() + "/" + repository.name())
                        .filter(holder -> known.values().stream()
                                .anyMatch(other ->
                                        other.getId().equals(holder.key()) && !listed.contains(other.getExternalId())))
                        .ifPresent(predecessor -> tree.retire(tx, predecessor));
                create(tx, namespace, group, repository);
            } else if (!row.getHostNamespaceId().equals(namespace.getId())) {
                reads.repositories(tx, HOST_REPOSITORIES.ID.eq(row.getId()));
            }
        }
    }

    /**
     * Follows a rename, or a transfer to another imported namespace. The policies there then apply, and those that it
     * leaves are held. After a transfer to anywhere else, the project stays where it is.
     *
     * @return the imported namespace that it now belongs to
     */
    UUID follow(Tx tx, UUID key, HostRepository repository) {
        HostRepositoriesRecord row = tx.sql().fetchSingle(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(key));
        Optional<HostNamespacesRecord> home = tx.sql()
                .fetchOptional(
                        HOST_NAMESPACES,
                        HOST_NAMESPACES.CONNECTION_ID.eq(row.getConnectionId()),
                        HOST_NAMESPACES.EXTERNAL_ID.eq(repository.namespaceId()));
        boolean transferred = home.filter(found -> !found.getId().equals(row.getHostNamespaceId()))
                .isPresent();
        boolean renamed = !row.getName().equalsIgnoreCase(repository.name());
        if (row.getGone()
                || transferred
                || !row.getName().equals(repository.name())
                || !row.getNamespace().equals(repository.namespace())) {
            row.setGone(false);
            row.setName(repository.name());
            row.setNamespace(repository.namespace());
            home.ifPresent(found -> {
                row.setHostNamespaceId(found.getId());
                // No event or call tells us an organization's new name, but its repositories carry it.
                found.setName(repository.namespace());
                found.update();
            });
            row.update();
            Audit.record(
                    tx,
                    "repository.mirror",
                    Namespaces.get(tx, key).fullPath(),
                    Map.of("repository", repository.namespace() + "/" + repository.name()));
        }
        Project project = Namespaces.project(tx, key);
        Group parent = Namespaces.group(tx, transferred ? home.orElseThrow().getGroupId() : project.parentKey());
        String path = Namespaces.freePath(tx, parent, repository.name());
        boolean nameCameFree =
                path.equals(repository.name()) && project.path().matches(Pattern.quote(path) + "-([0-9]+|deleted.*)");
        if (!parent.key().equals(project.parentKey())) {
            tree.move(tx, project, parent, path);
        } else if (renamed || nameCameFree) {
            tree.rename(tx, project, path);
        }
        return row.getHostNamespaceId();
    }

    private void create(Tx tx, HostNamespacesRecord namespace, Group group, HostRepository repository) {
        String path = Namespaces.freePath(tx, group, repository.name());
        Project project = tree.createProject(
                tx, group, path, repository.name(), "", repository.defaultBranch(), /* connected= */ true);
        tx.sql()
                .insertInto(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.ID, project.key())
                .set(HOST_REPOSITORIES.CONNECTION_ID, namespace.getConnectionId())
                .set(HOST_REPOSITORIES.HOST_NAMESPACE_ID, namespace.getId())
                .set(HOST_REPOSITORIES.EXTERNAL_ID, repository.id())
                .set(HOST_REPOSITORIES.NAMESPACE, repository.namespace())
                .set(HOST_REPOSITORIES.NAME, repository.name())
                .execute();
        tx.publish(new NameTaken(tx, Reference.Kind.PROJECT));
        // A policy that excludes it by its name on the host has only now been able to tell. It never bound it.
        PolicyHolds.release(tx, project);
    }
}
