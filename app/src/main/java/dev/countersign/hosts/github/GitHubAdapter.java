package dev.countersign.hosts.github;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.OAuthLogin;
import dev.countersign.hosts.rest.Signatures;
import dev.countersign.hosts.rest.Transport;
import java.net.URI;
import java.time.Clock;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.stereotype.Component;

@Component
final class GitHubAdapter implements HostAdapter {
    private final Transport transport;
    private final AppCache cache;

    @Autowired
    GitHubAdapter(Transport transport) {
        this(transport, Clock.systemUTC());
    }

    GitHubAdapter(Transport transport, Clock clock) {
        this.transport = transport;
        this.cache = new AppCache(clock);
    }

    @Override
    public HostKind kind() {
        return HostKind.GITHUB;
    }

    @Override
    public GitHost connect(HostEndpoint endpoint) {
        return new GitHubHost(new GitHubApp(transport, endpoint, cache), cache, endpoint.accountId());
    }

    /** An App asks for no scopes: its permissions stand in for them. */
    @Override
    public HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback) {
        var site = new OAuthLogin.Site(
                "GitHub",
                baseUrl,
                "/login/oauth/authorize",
                "/login/oauth/access_token",
                "",
                token -> owner(baseUrl, token));
        return new OAuthLogin(transport, site, clientId, clientSecret, callback);
    }

    @Override
    public boolean isAuthentic(Delivery delivery, String secret) {
        return Signatures.isHexHmac(delivery.header("X-Hub-Signature-256"), "sha256=", secret, delivery.body());
    }

    @Override
    public HostEvent read(Delivery delivery, StatusContext ours) {
        return Events.read(delivery, new Contexts(ours));
    }

    @Override
    public HostEvent.Subject subject(String type, byte[] body, StatusContext ours) {
        return Events.subject(type, body, new Contexts(ours));
    }

    private HostAccount owner(URI baseUrl, String token) {
        Api api = new Api(
                transport,
                HostEndpoint.of(baseUrl, token, null),
                GitHubManners.withToken(Site.of(baseUrl), () -> token));
        return Accounts.read(api.json(Call.get("/user", () -> "a user's token")));
    }
}
