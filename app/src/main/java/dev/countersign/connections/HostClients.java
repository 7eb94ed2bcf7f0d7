package dev.countersign.connections;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.StatusContext;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.PublicUrl;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.limits.RateLimiter;
import dev.countersign.platform.secrets.SecretBox;
import java.net.URI;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Puts a stored connection to use. */
@Component
public final class HostClients {
    static final String LOGIN_CALLBACK = "/oauth/host-callback";

    private final Map<HostKind, HostAdapter> adapters;
    private final SecretBox secrets;
    private final PublicUrl publicUrl;
    private final Transactions transactions;
    private final RateLimiter rates;
    private final Clock clock;

    HostClients(
            List<HostAdapter> adapters,
            SecretBox secrets,
            PublicUrl publicUrl,
            Transactions transactions,
            RateLimiter rates,
            Clock clock) {
        this.adapters = adapters.stream().collect(toMap(HostAdapter::kind, adapter -> adapter));
        this.secrets = secrets;
        this.publicUrl = publicUrl;
        this.transactions = transactions;
        this.rates = rates;
        this.clock = clock;
    }

    public HostAdapter adapter(HostKind kind) {
        return requireNonNull(adapters.get(kind));
    }

    /** For one piece of work, on one thread. */
    public GitHost open(HostConnection connection) {
        return open(connection, /* canWait= */ false);
    }

    /** Work that can wait is refused once the host's rate limit is down to its reserve. */
    public GitHost open(HostConnection connection, boolean canWait) {
        return open(connection, canWait, connection.settings().statusContext());
    }

    /** As it was opened when our status had this prefix. */
    public GitHost openWithPrefix(HostConnection connection, String statusPrefix) {
        return open(connection, /* canWait= */ false, new StatusContext(statusPrefix));
    }

    private GitHost open(HostConnection connection, boolean canWait, StatusContext statusContext) {
        Transactions.requireNoTransaction();
        return adapter(connection.kind())
                .connect(new HostEndpoint(
                        connection.baseUrl(),
                        secrets.open(connection.sealedToken()),
                        connection.appId(),
                        connection.accountId(),
                        new StoredBudget(transactions, rates, clock, connection, canWait),
                        statusContext));
    }

    HostLogin login(HostConnection connection) {
        if (connection.oauthClientId() == null || connection.sealedOauthClientSecret() == null) {
            throw RefusalException.conflict(connection.baseUrl() + " is no longer set up for logging in.");
        }
        return adapter(connection.kind())
                .login(
                        connection.baseUrl(),
                        connection.oauthClientId(),
                        secrets.open(connection.sealedOauthClientSecret()),
                        loginCallback());
    }

    URI loginCallback() {
        return publicUrl.of(LOGIN_CALLBACK);
    }

    public URI webhookUrl(HostConnection connection) {
        return publicUrl.of("/webhooks/" + connection.key());
    }

    public String webhookSecret(HostConnection connection) {
        return secrets.open(connection.sealedWebhookSecret());
    }

    /** Calls a host while a caller waits, so that a failure comes back as something for them to mend. */
    public static <T> T forCaller(Supplier<T> call) {
        try {
            return call.get();
        } catch (HostException e) {
            throw new RefusalException(
                    RefusalException.Code.HOST_ERROR, Inputs.storable(String.valueOf(e.getMessage())));
        }
    }

    /** A namespace's name or full path as a caller gave it, if it can be one. */
    public static String namespaceName(String given) {
        return Stream.of(given.split("/", -1))
                .map(step -> Inputs.path("namespace", step))
                .collect(joining("/"));
    }
}
