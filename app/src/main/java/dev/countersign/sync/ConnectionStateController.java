package dev.countersign.sync;

import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.connections.ConnectionHealth;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.WebhookDeliveriesRecord;
import dev.countersign.platform.Frames;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** How a connection is doing, and what its host has sent. */
@Controller
class ConnectionStateController {
    private static final int MAX_ERRORS = 20;

    record ReplayInput(String id) {}

    record ReplayPayload(WebhookDelivery delivery) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final HostClients clients;
    private final Deliveries deliveries;
    private final Pages pages;

    ConnectionStateController(
            Transactions transactions, Authorizer authorizer, HostClients clients, Deliveries deliveries, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.clients = clients;
        this.deliveries = deliveries;
        this.pages = pages;
    }

    @SchemaMapping
    List<String> errors(HostConnection connection, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> errorsOf(tx, connection));
    }

    @SchemaMapping
    ConnectionHealth health(HostConnection connection, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> ConnectionHealth.of(tx, connection.key(), errorsOf(tx, connection)));
    }

    @SchemaMapping
    PageConnection<WebhookDelivery> deliveries(
            HostConnection connection,
            @Argument @Nullable String event,
            @Argument HostEvents.@Nullable Outcome outcome,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return pages.query(
                caller,
                page,
                WEBHOOK_DELIVERIES.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .select(WebhookDelivery.COLUMNS)
                        .from(WEBHOOK_DELIVERIES)
                        .where(WEBHOOK_DELIVERIES.CONNECTION_ID.eq(connection.key()))
                        .and(event == null ? DSL.noCondition() : WEBHOOK_DELIVERIES.EVENT.eq(event))
                        .and(outcome == null ? DSL.noCondition() : WEBHOOK_DELIVERIES.OUTCOME.eq(outcome.name())),
                WebhookDelivery::of);
    }

    @MutationMapping
    ReplayPayload webhookDeliveryReplay(@Argument ReplayInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        UUID key = Ids.parse(WebhookDelivery.TYPE, input.id());
        return transactions.write(caller, tx -> {
            WebhookDeliveriesRecord row = tx.sql()
                    .fetchOptional(WEBHOOK_DELIVERIES, WEBHOOK_DELIVERIES.ID.eq(key))
                    .orElseThrow(NotFoundException::new);
            HostConnection connection = HostConnections.get(tx, row.getConnectionId());
            deliveries.replay(
                    tx,
                    connection,
                    row,
                    clients.adapter(connection.kind())
                            .subject(
                                    row.getEvent(),
                                    Frames.unpack(row.getBody()),
                                    connection.settings().statusContext()));
            return new ReplayPayload(WebhookDelivery.of(row));
        });
    }

    private static List<String> errorsOf(Tx tx, HostConnection connection) {
        return Backlog.ALL.stream()
                .flatMap(backlog -> backlog.errors(tx, connection.key(), MAX_ERRORS).stream())
                .distinct()
                .limit(MAX_ERRORS)
                .toList();
    }
}
