package dev.countersign.hosts.gitea;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.OAuthLogin;
import dev.countersign.hosts.rest.Signatures;
import dev.countersign.hosts.rest.Transport;
import java.net.URI;

/** Serves Gitea or Forgejo. */
final class GiteaAdapter implements HostAdapter {
    // "openid" looks smaller, but Gitea gives full access to a grant that names no scope of its API.
    private static final String LOGIN_SCOPE = "read:user";

    private final Transport transport;
    private final Dialect dialect;

    GiteaAdapter(Transport transport, Dialect dialect) {
        this.transport = transport;
        this.dialect = dialect;
    }

    @Override
    public HostKind kind() {
        return dialect.kind();
    }

    @Override
    public GitHost connect(HostEndpoint endpoint) {
        return new GiteaHost(new Api(transport, endpoint, new GiteaManners(dialect, endpoint)), dialect, endpoint);
    }

    @Override
    public HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback) {
        var site = new OAuthLogin.Site(
                dialect.product(),
                baseUrl,
                "/login/oauth/authorize",
                "/login/oauth/access_token",
                LOGIN_SCOPE,
                token -> connect(HostEndpoint.of(baseUrl, token, null)).self());
        return new OAuthLogin(transport, site, clientId, clientSecret, callback);
    }

    @Override
    public boolean isAuthentic(Delivery delivery, String secret) {
        return Signatures.isHexHmac(delivery.header(dialect.header("Signature")), "", secret, delivery.body());
    }

    @Override
    public HostEvent.Subject subject(String type, byte[] body, StatusContext ours) {
        return Events.subject(dialect, type, body, ours);
    }

    @Override
    public HostEvent read(Delivery delivery, StatusContext ours) {
        return Events.read(dialect, delivery, ours);
    }
}
