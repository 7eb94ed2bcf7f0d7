package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.audit.Audit;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ImportController {
    private static final int MAX_ERRORS = 20;
    private static final List<Backlog> BACKLOGS = List.of(
            Backlog.NAMESPACES_TO_READ,
            Backlog.REPOSITORIES_TO_READ,
            Backlog.MERGE_REQUESTS_TO_READ,
            Backlog.TO_PUBLISH);

    record ImportInput(
            String hostConnectionId,
            String namespace,
            @Nullable String parentPath,
            @Nullable String path) {}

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

    @SchemaMapping
    List<String> errors(HostConnection connection, @ContextValue Caller caller) {
        return transactions.read(
                caller,
                tx -> BACKLOGS.stream()
                        .flatMap(backlog -> backlog.errors(tx, connection.key(), MAX_ERRORS).stream())
                        .distinct()
                        .limit(MAX_ERRORS)
                        .toList());
    }

    @MutationMapping
    ImportPayload hostImport(@Argument ImportInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        HostConnection connection = transactions.read(
                caller, tx -> HostConnections.get(tx, Ids.parse(HostConnection.TYPE, input.hostConnectionId())));
        String name = Inputs.path("namespace", input.namespace());
        HostNamespace namespace = HostClients.forCaller(
                        () -> clients.open(connection).namespace(name))
                .orElseThrow(() -> RefusalException.invalid(connection.baseUrl() + " has no organization "
                        + Inputs.quote(name) + " that the connection's token can see."));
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
            reads.namespaces(tx, row);
            reads.repositories(
                    tx,
                    HOST_REPOSITORIES.HOST_NAMESPACE_ID.in(
                            DSL.select(HOST_NAMESPACES.ID).from(HOST_NAMESPACES).where(row)));
            ImportJob job = job(tx, row).orElseThrow();
            Audit.record(
                    tx,
                    "host.import",
                    job.groupPath(),
                    Map.of("host", connection.baseUrl().toString(), "namespace", namespace.name()));
            return new ImportPayload(job);
        });
    }

    @EventListener
    void on(HostConnections.Updated event) {
        BACKLOGS.forEach(
                backlog -> backlog.retryNow(event.tx(), event.connection().key()));
    }

    /** The group is always a new one: an import never merges anything by name. */
    private void add(Tx tx, HostConnection connection, HostNamespace namespace, ImportInput input) {
        Group group = tree.createGroup(
                tx,
                permitted.parentForGroup(tx, input.parentPath()),
                requireNonNullElse(input.path(), namespace.name()),
                namespace.name(),
                "");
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
    }

    private static Optional<ImportJob> job(Tx tx, Condition row) {
        return tx.sql().fetchOptional(HOST_NAMESPACES, row).map(namespace -> ImportJob.of(tx, namespace));
    }
}
