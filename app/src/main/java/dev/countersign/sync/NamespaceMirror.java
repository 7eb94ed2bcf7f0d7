package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_TEAMS;

import dev.countersign.access.Role;
import dev.countersign.connections.HostClients;
import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.db.tables.records.HostTeamsRecord;
import dev.countersign.engine.Reference;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Mirrors a host's organization into its group: the webhook, the members, a subgroup for each team or subgroup, a project for each repository. */
@Component
class NamespaceMirror implements HostTask {
    private final NamespaceTree tree;
    private final HostClients clients;
    private final ReadRequests reads;
    private final RepositoryPlacement placement;
    private final SubgroupMirror subgroups;
    private final Releases releases;

    NamespaceMirror(
            NamespaceTree tree,
            HostClients clients,
            ReadRequests reads,
            RepositoryPlacement placement,
            SubgroupMirror subgroups,
            Releases releases) {
        this.releases = releases;
        this.placement = placement;
        this.subgroups = subgroups;
        this.tree = tree;
        this.clients = clients;
        this.reads = reads;
    }

    @Override
    public Backlog backlog() {
        return Backlog.NAMESPACES_TO_READ;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        HostNamespacesRecord row =
                session.read(tx -> tx.sql().fetchSingle(HOST_NAMESPACES, HOST_NAMESPACES.ID.eq(item.key())));
        GitHost host = session.host();
        String name = host.namespace(new HostNamespace(row.getExternalId(), row.getName()))
                .orElseThrow(() -> RefusalException.conflict(
                        "The host no longer shows the organization " + row.getName() + " that was imported."))
                .name();
        // First, so that nothing that happens while we read goes unannounced.
        URI webhook = clients.webhookUrl(session.connection());
        if (!webhook.toString().equals(row.getWebhookUrl()) || !host.hasWebhook(name, webhook)) {
            host.installWebhook(name, webhook, clients.webhookSecret(session.connection()));
        }
        HostPeople people = host.people(name);
        List<HostRepository> repositories = host.repositories(name);
        Map<String, UUID> users = session.users(Stream.of(
                        Stream.of(people.members()),
                        people.teams().stream().map(HostPeople.Team::members),
                        people.subgroups().stream().map(HostPeople.Subgroup::members))
                .flatMap(lists -> lists)
                .flatMap(List::stream)
                .toList());

        session.restructure(tx -> {
            Group group = Namespaces.group(tx, row.getGroupId());
            row.setName(name);
            // They may have been changed while we read.
            row.refresh(HOST_NAMESPACES.INCLUDED, HOST_NAMESPACES.EXCLUDED);
            subgroups.mirror(
                    tx, row, people.subgroups(), subgroup -> roles(subgroup.members(), subgroup.owners(), users));
            // Repositories come before teams, and so keep their name where a team has the same.
            placement.admit(tx, row, repositories);
            Condition itsRepositories = HOST_REPOSITORIES.HOST_NAMESPACE_ID.eq(row.getId());
            if (Members.mirror(tx, group, roles(people.members(), people.owners(), users))) {
                AccessMirror.outdate(tx, itsRepositories);
            }
            if (mirrorTeams(tx, row, group, people.teams(), users)) {
                AccessMirror.outdate(tx, itsRepositories);
                reads.repositories(tx, itsRepositories);
            }
            tx.sql()
                    .update(HOST_NAMESPACES)
                    .set(HOST_NAMESPACES.NAME, name)
                    .set(HOST_NAMESPACES.WEBHOOK_URL, webhook.toString())
                    .where(HOST_NAMESPACES.ID.eq(item.key()))
                    .execute();
            backlog().finish(tx, item, session.nextPoll(tx));
            return group;
        });
    }

    @Override
    public void release(HostSession session, Backlog.Item item) {
        releases.namespace(session, item);
    }

    /** Returns whether anyone joined or left a team. */
    private boolean mirrorTeams(
            Tx tx, HostNamespacesRecord namespace, Group group, List<HostPeople.Team> teams, Map<String, UUID> users) {
        Condition ofNamespace = HOST_TEAMS.HOST_NAMESPACE_ID.eq(namespace.getId());
        Map<String, HostTeamsRecord> known =
                tx.sql().fetch(HOST_TEAMS, ofNamespace).intoMap(HOST_TEAMS.EXTERNAL_ID);
        boolean changed = false;
        for (HostTeamsRecord row : known.values()) {
            if (teams.stream().noneMatch(team -> team.id().equals(row.getExternalId()))) {
                Group gone = Namespaces.group(tx, row.getGroupId());
                changed |= Members.mirror(tx, gone, Map.of());
                row.delete();
                tree.retire(tx, gone);
            }
        }
        for (HostPeople.Team team : teams) {
            HostTeamsRecord row = known.get(team.id());
            if (row == null) {
                row = tx.sql().newRecord(HOST_TEAMS);
                row.setOrganizationId(tx.organizationId());
                row.setHostNamespaceId(namespace.getId());
                row.setExternalId(team.id());
                row.setGroupId(tree.createGroup(tx, group, Namespaces.freePath(tx, group, team.name()), team.name(), "")
                        .key());
            }
            if (!team.name().equals(row.getName())) {
                row.setName(team.name());
                row.store();
                tx.publish(new NameTaken(tx, Reference.Kind.GROUP));
            }
            changed |=
                    Members.mirror(tx, Namespaces.group(tx, row.getGroupId()), roles(team.members(), List.of(), users));
        }

        return changed;
    }

    /** Belonging to an organization or a team gives no right by itself. Rights are mirrored on each project. */
    private static Map<UUID, Role> roles(List<HostAccount> members, List<HostAccount> owners, Map<String, UUID> users) {
        Map<UUID, Role> roles = new HashMap<>();
        members.forEach(member -> roles.put(users.get(member.id()), Role.GUEST));
        owners.forEach(owner -> roles.put(users.get(owner.id()), Role.OWNER));
        return roles;
    }
}
