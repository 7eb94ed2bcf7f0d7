package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.db.tables.records.HostSubgroupsRecord;
import dev.countersign.engine.Reference;
import dev.countersign.hosts.HostPeople;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Keeps a group for each of a namespace's subgroups, in the same place in the tree. */
@Component
class SubgroupMirror {
    private final NamespaceTree tree;
    private final RepositoryPlacement placement;

    SubgroupMirror(NamespaceTree tree, RepositoryPlacement placement) {
        this.tree = tree;
        this.placement = placement;
    }

    /** One that is gone keeps its projects and its links, and loses its people. */
    void mirror(
            Tx tx,
            HostNamespacesRecord namespace,
            List<HostPeople.Subgroup> subgroups,
            Function<HostPeople.Subgroup, Map<UUID, Role>> roles) {
        Map<String, HostSubgroupsRecord> known = tx.sql()
                .fetch(HOST_SUBGROUPS, HOST_SUBGROUPS.HOST_NAMESPACE_ID.eq(namespace.getId()))
                .intoMap(HOST_SUBGROUPS.EXTERNAL_ID);
        Set<String> listed = subgroups.stream().map(HostPeople.Subgroup::id).collect(toSet());
        for (HostSubgroupsRecord row : known.values()) {
            if (!listed.contains(row.getExternalId())) {
                Group gone = Namespaces.group(tx, row.getGroupId());
                Members.mirror(tx, gone, Map.of());
                row.delete();
                tree.retire(tx, gone);
            }
        }
        Map<String, HostSubgroupsRecord> placed = new HashMap<>();
        for (HostPeople.Subgroup subgroup : subgroups) {
            HostSubgroupsRecord row =
                    place(tx, namespace, subgroup, known.get(subgroup.id()), placed.get(subgroup.parentId()));
            placed.put(subgroup.id(), row);
            Members.mirror(tx, Namespaces.group(tx, row.getGroupId()), roles.apply(subgroup));
        }
    }

    /** The parent is null directly below the namespace. */
    private HostSubgroupsRecord place(
            Tx tx,
            HostNamespacesRecord namespace,
            HostPeople.Subgroup subgroup,
            @Nullable HostSubgroupsRecord known,
            @Nullable HostSubgroupsRecord parent) {
        UUID parentGroup = parent == null ? namespace.getGroupId() : parent.getGroupId();
        String path = (parent == null ? "" : parent.getPath() + "/") + subgroup.path();
        HostSubgroupsRecord row = known == null ? tx.sql().newRecord(HOST_SUBGROUPS) : known;
        if (known == null) {
            Group above = Namespaces.group(tx, parentGroup);
            row.setOrganizationId(tx.organizationId());
            row.setHostNamespaceId(namespace.getId());
            row.setExternalId(subgroup.id());
            row.setGroupId(
                    tree.createGroup(tx, above, Namespaces.freePath(tx, above, subgroup.path()), subgroup.path(), "")
                            .key());
        } else {
            placement.follow(
                    tx,
                    Namespaces.group(tx, row.getGroupId()),
                    row.getParentId().equals(subgroup.parentId()) ? null : parentGroup,
                    row.getPath().substring(row.getPath().lastIndexOf('/') + 1),
                    subgroup.path());
        }
        if (!path.equals(row.getPath()) || !subgroup.parentId().equals(row.getParentId())) {
            row.setParentId(subgroup.parentId());
            row.setPath(path);
            row.store();
            tx.publish(new NameTaken(tx, Reference.Kind.GROUP));
        }
        return row;
    }
}
