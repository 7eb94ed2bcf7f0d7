package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.db.tables.records.HostConnectionsRecord;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostKind;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.WebAddresses;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.platform.secrets.SecretBox;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class HostConnectionController {
    record CreateInput(
            HostKind kind,
            String name,
            String baseUrl,
            @Nullable String token,
            @Nullable String appId,
            @Nullable String privateKey,
            HostSettings.@Nullable Input settings) {}

    record CreatePayload(HostConnection hostConnection, String webhookSecret) {}

    record UpdateInput(
            String id,
            @Nullable String name,
            @Nullable String token,
            @Nullable String appId,
            @Nullable String privateKey,
            @Nullable String oauthClientId,
            @Nullable String oauthClientSecret,
            HostSettings.@Nullable Input settings) {}

    record UpdatePayload(HostConnection hostConnection) {}

    record DeleteInput(String id, boolean force) {}

    record DeletePayload(List<String> warnings) {}

    record CheckInput(
            String namespace,
            @Nullable String id,
            @Nullable HostKind kind,
            @Nullable String baseUrl,
            @Nullable String token,
            @Nullable String appId,
            @Nullable String privateKey) {}

    record CheckPayload(List<String> missing) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;
    private final HostClients clients;
    private final SecretBox secrets;

    HostConnectionController(
            Transactions transactions, Authorizer authorizer, Pages pages, HostClients clients, SecretBox secrets) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
        this.clients = clients;
        this.secrets = secrets;
    }

    @QueryMapping
    @Nullable
    PageConnection<HostConnection> hostConnections(@Arguments PageRequest page, @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.READ_HOST_CONNECTION)) {
            return null;
        }
        return pages.query(
                caller,
                page,
                HOST_CONNECTIONS.ID,
                tx -> tx.sql().selectFrom(HOST_CONNECTIONS).where(),
                HostConnection::of);
    }

    @SchemaMapping
    String webhookUrl(HostConnection connection) {
        return clients.webhookUrl(connection).toString();
    }

    @SchemaMapping
    @Nullable
    String ciAudience(HostConnection connection) {
        return connection.kind().hasCi() ? connection.ciAudience() : null;
    }

    @SchemaMapping
    String oauthCallbackUrl(HostConnection connection) {
        return clients.loginCallback().toString();
    }

    @MutationMapping
    CreatePayload hostConnectionCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        String name = Inputs.name("name", input.name());
        URI baseUrl = address(input.baseUrl());
        GivenCredential credential = GivenCredential.of(input.kind(), input.token(), input.appId(), input.privateKey());
        String webhookSecret = clients.adapter(input.kind()).newWebhookSecret();
        HostConnection connection = new HostConnection(
                caller.organizationId(),
                Ids.next(),
                input.kind(),
                name,
                baseUrl,
                credential.appId(),
                accountOf(input.kind(), baseUrl, credential),
                secrets.seal(credential.secret()),
                secrets.seal(webhookSecret),
                null,
                null,
                input.settings() == null ? HostSettings.USUAL : HostSettings.USUAL.with(input.settings()),
                /* released= */ false);
        return new CreatePayload(
                transactions.restructure(caller, tx -> HostConnections.create(tx, connection)), webhookSecret);
    }

    @MutationMapping
    UpdatePayload hostConnectionUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        UUID key = Ids.parse(HostConnection.TYPE, input.id());
        HostConnection old = transactions.read(caller, tx -> HostConnections.get(tx, key));
        // Only what is given, so that nothing undoes a change of another column that is made meanwhile.
        HostConnectionsRecord changes = new HostConnectionsRecord();
        if (input.name() != null) {
            changes.setName(Inputs.name("name", input.name()));
        }
        if (input.token() != null || input.appId() != null || input.privateKey() != null) {
            GivenCredential credential = GivenCredential.of(
                    old.kind(), input.token(), input.appId() == null ? old.appId() : input.appId(), input.privateKey());
            changes.setAppId(credential.appId());
            changes.setAccountId(accountOf(old.kind(), old.baseUrl(), credential));
            changes.setSealedToken(secrets.seal(credential.secret()));
        }
        if (input.oauthClientId() != null || input.oauthClientSecret() != null) {
            String clientId = requireNonNullElse(input.oauthClientId(), "");
            String clientSecret = requireNonNullElse(input.oauthClientSecret(), "");
            if (clientId.isEmpty() != clientSecret.isEmpty()) {
                throw RefusalException.invalid("Give oauthClientId and oauthClientSecret together.");
            }
            changes.setOauthClientId(clientId.isEmpty() ? null : GivenCredential.word("oauthClientId", clientId));
            changes.setSealedOauthClientSecret(
                    clientId.isEmpty() ? null : secrets.seal(GivenCredential.word("oauthClientSecret", clientSecret)));
        }
        return new UpdatePayload(
                transactions.restructure(caller, tx -> HostConnections.update(tx, key, changes, input.settings())));
    }

    @MutationMapping
    DeletePayload hostConnectionDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        return new DeletePayload(transactions.restructure(
                caller,
                tx -> HostConnections.delete(
                        tx, HostConnections.get(tx, Ids.parse(HostConnection.TYPE, input.id())), input.force())));
    }

    @MutationMapping
    CheckPayload hostConnectionCheck(@Argument CheckInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        String namespace = HostClients.namespaceName(input.namespace());
        return new CheckPayload(
                HostClients.forCaller(() -> toCheck(input, caller).missingRights(namespace)));
    }

    private GitHost toCheck(CheckInput input, Caller caller) {
        String id = input.id();
        if (id != null
                && Stream.of(input.kind(), input.baseUrl(), input.token(), input.appId(), input.privateKey())
                        .allMatch(Objects::isNull)) {
            return clients.open(transactions.read(
                    caller, tx -> HostConnections.get(tx, Ids.parse(HostConnection.TYPE, id))));
        }
        if (id != null || input.kind() == null || input.baseUrl() == null) {
            throw RefusalException.invalid("Give either id, or kind and baseUrl with a credential.");
        }
        return open(
                input.kind(),
                address(input.baseUrl()),
                GivenCredential.of(input.kind(), input.token(), input.appId(), input.privateKey()));
    }

    private static URI address(String baseUrl) {
        return WebAddresses.parse(Inputs.name("baseUrl", baseUrl))
                .orElseThrow(
                        () -> RefusalException.invalid(
                                "baseUrl must be the host's address, such as https://git.example.com, with no password or query."));
    }

    private GitHost open(HostKind kind, URI baseUrl, GivenCredential credential) {
        return clients.adapter(kind).connect(HostEndpoint.of(baseUrl, credential.secret(), credential.appId()));
    }

    /** Asks the host, which also proves that the address and the credential work. */
    private String accountOf(HostKind kind, URI baseUrl, GivenCredential credential) {
        return HostClients.forCaller(
                () -> open(kind, baseUrl, credential).self().id());
    }

    @Bean
    static NodeSource<HostConnection> connectionSource() {
        return NodeSource.ofResource(
                HostConnection.TYPE, HostConnection.class, HostConnections::find, Permission.READ_HOST_CONNECTION);
    }
}
