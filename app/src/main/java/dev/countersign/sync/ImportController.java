package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.audit.Audit;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.engine.LinkMode;
import dev.countersign.engine.Reference;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.platform.live.Watch;
import dev.countersign.policies.LinkTargets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.graphql.data.method.annotation.SubscriptionMapping;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Flux;

@Controller
class ImportController {
    record ImportInput(
            String hostConnectionId,
            String namespace,
            @Nullable String parentPath,
            @Nullable String path,
            @Nullable List<String> include,
            @Nullable List<String> exclude,
            boolean observeOnly) {}

    record ImportPayload(ImportJob job) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final NamespaceTree tree;
    private final HostClients clients;
    private final ReadRequests reads;
    private final Pages pages;

    ImportController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            NamespaceTree tree,
            HostClients clients,
            ReadRequests reads,
            Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.tree = tree;
        this.clients = clients;
        this.reads = reads;
        this.pages = pages;
    }

    @QueryMapping
    @Nullable
    ImportJob hostImportJob(@Argument String id, @ContextValue Caller caller) {
        return Ids.tryParse(ImportJob.TYPE, id)
                .filter(key -> authorizer.can(caller, Permission.READ_HOST_CONNECTION))
                .flatMap(key -> transactions.read(caller, tx -> job(tx, HOST_NAMESPACES.ID.eq(key))))
                .orElse(null);
    }

    @SubscriptionMapping
    Flux<ImportJob> hostImportProgress(@Argument String id, @ContextValue Caller caller, @ContextValue Watch watch) {
        return watch.on(
                Optional.ofNullable(hostImportJob(id, caller)),
                job -> transactions.read(
                        caller,
                        tx -> tx.sql()
                                .fetchSingle(HOST_NAMESPACES, HOST_NAMESPACES.ID.eq(Ids.parse(ImportJob.TYPE, id)))
                                .getConnectionId()));
    }

    @SchemaMapping
    PageConnection<ImportJob> imports(
            HostConnection connection, @Arguments PageRequest page, @ContextValue Caller caller) {
        return transactions.read(
                caller,
                tx -> pages.list(
                                page,
                                tx.sql()
                                        .selectFrom(HOST_NAMESPACES)
                                        .where(HOST_NAMESPACES.CONNECTION_ID.eq(connection.key()))
                                        .orderBy(HOST_NAMESPACES.ID)
                                        .fetch())
                        .map(namespace -> ImportJob.of(tx, namespace)));
    }

    @MutationMapping
    ImportPayload hostImport(@Argument ImportInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        HostConnection connection = transactions.read(
                caller, tx -> HostConnections.get(tx, Ids.parse(HostConnection.TYPE, input.hostConnectionId())));
        if (connection.released()) {
            throw RefusalException.conflict("The connection has been released. Call hostConnectionResume first.");
        }
        String name = HostClients.namespaceName(input.namespace());
        HostNamespace namespace = HostClients.forCaller(
                        () -> clients.open(connection).namespace(name))
                .orElseThrow(() -> RefusalException.invalid(connection.baseUrl() + " has no organization or group "
                        + Inputs.quote(name) + " that the connection's credential can see."));
        Condition row =
                HOST_NAMESPACES.CONNECTION_ID.eq(connection.key()).and(HOST_NAMESPACES.EXTERNAL_ID.eq(namespace.id()));
        return transactions.restructure(caller, tx -> {
            // Importing again reads everything again and reinstalls the webhook, into the group that is there.
            int known = tx.sql()
                    .update(HOST_NAMESPACES)
                    .set(HOST_NAMESPACES.NAME, namespace.name())
                    .setNull(HOST_NAMESPACES.WEBHOOK_URL)
                    .where(row)
                    .execute();
            if (known == 0) {
                add(tx, connection, namespace, input);
            }
            HostNamespacesRecord stored = tx.sql().fetchSingle(HOST_NAMESPACES, row);
            stored.setIncluded(
                    input.include() == null
                            ? stored.getIncluded()
                            : ImportPatterns.checked("include", input.include()));
            stored.setExcluded(
                    input.exclude() == null
                            ? stored.getExcluded()
                            : ImportPatterns.checked("exclude", input.exclude()));
            stored.update();
            if (input.observeOnly()) {
                refuseEnforcement(tx, connection, stored.getGroupId());
            }
            reads.namespaces(tx, row);
            Condition itsRepositories = HOST_REPOSITORIES.HOST_NAMESPACE_ID.in(
                    DSL.select(HOST_NAMESPACES.ID).from(HOST_NAMESPACES).where(row));
            AccessMirror.outdate(tx, itsRepositories);
            reads.repositories(tx, itsRepositories);
            ImportJob job = job(tx, row).orElseThrow();
            Audit.record(
                    tx,
                    "host.import",
                    job.groupPath(),
                    Map.of(
                            "host",
                            connection.baseUrl().toString(),
                            "namespace",
                            namespace.name(),
                            "include",
                            job.include(),
                            "exclude",
                            job.exclude()));
            return new ImportPayload(job);
        });
    }

    /** The group is always a new one: an import never merges anything by name. */
    private void add(Tx tx, HostConnection connection, HostNamespace namespace, ImportInput input) {
        refuseOverlap(tx, connection, namespace);
        String lastStep = namespace.name().substring(namespace.name().lastIndexOf('/') + 1);
        Group parent = permitted.parentForGroup(tx, input.parentPath());
        String path = Inputs.path("path", requireNonNullElse(input.path(), lastStep));
        String fullPath = parent == null ? path : parent.fullPath() + "/" + path;
        if (Namespaces.find(tx, fullPath).isPresent()) {
            throw RefusalException.duplicate("The path " + fullPath
                    + " is taken. An import makes a new group, so give it another path or parent.");
        }
        Group group = tree.createGroup(tx, parent, path, lastStep, "");
        tx.sql()
                .insertInto(
                        HOST_NAMESPACES,
                        HOST_NAMESPACES.ID,
                        HOST_NAMESPACES.CONNECTION_ID,
                        HOST_NAMESPACES.EXTERNAL_ID,
                        HOST_NAMESPACES.NAME,
                        HOST_NAMESPACES.GROUP_ID)
                .values(Ids.next(), connection.key(), namespace.id(), namespace.name(), group.key())
                .execute();
        tx.publish(new NameTaken(tx, Reference.Kind.GROUP));
    }

    private static void refuseEnforcement(Tx tx, HostConnection connection, UUID group) {
        if (connection.settings().ownPolicyMode() == LinkMode.ENFORCE) {
            throw RefusalException.conflict(
                    "The connection enforces repositories' own policy files. Set its ownPolicyMode to OBSERVE, or call hostImport without observeOnly.");
        }
        LinkTargets.enforcingOnNewProjectsIn(tx, group).ifPresent(link -> {
            throw RefusalException.conflict("The policies that are linked to "
                    + Namespaces.get(tx, link).fullPath()
                    + " would be enforced at once. Import somewhere else, or call hostImport without observeOnly.");
        });
    }

    /** A group comes with its subgroups, and a repository can be only one project. */
    private static void refuseOverlap(Tx tx, HostConnection connection, HostNamespace namespace) {
        String wanted = namespace.name().toLowerCase(Locale.ROOT);
        for (String imported : tx.sql()
                .fetch(HOST_NAMESPACES, HOST_NAMESPACES.CONNECTION_ID.eq(connection.key()))
                .getValues(HOST_NAMESPACES.NAME)) {
            String other = imported.toLowerCase(Locale.ROOT);
            if (wanted.startsWith(other + "/") || other.startsWith(wanted + "/")) {
                throw RefusalException.conflict(namespace.name() + " overlaps " + imported
                        + ", which has been imported. A group is imported with all its subgroups.");
            }
        }
    }

    private static Optional<ImportJob> job(Tx tx, Condition row) {
        return tx.sql().fetchOptional(HOST_NAMESPACES, row).map(namespace -> ImportJob.of(tx, namespace));
    }

    @Bean
    static NodeSource<ImportJob> importSource() {
        return new NodeSource<>(
                ImportJob.TYPE,
                ImportJob.class,
                (tx, key) -> job(tx, HOST_NAMESPACES.ID.eq(key)),
                Permission.READ_HOST_CONNECTION,
                job -> null);
    }
}
