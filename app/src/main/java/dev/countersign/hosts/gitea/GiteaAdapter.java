package dev.countersign.hosts.gitea;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.OAuthLogin;
import dev.countersign.hosts.rest.Signatures;
import dev.countersign.hosts.rest.Transport;
import java.net.URI;
import org.springframework.stereotype.Component;

@Component
final class GiteaAdapter implements HostAdapter {
    // "openid" looks smaller, but Gitea gives full access to a grant that names no scope of its API.
    private static final String LOGIN_SCOPE = "read:user";

    private final Transport transport;

    GiteaAdapter(Transport transport) {
        this.transport = transport;
    }

    @Override
    public HostKind kind() {
        return HostKind.GITEA;
    }

    @Override
    public GitHost connect(HostEndpoint endpoint) {
        return new GiteaHost(new Api(transport, endpoint, new GiteaManners(endpoint)));
    }

    @Override
    public HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback) {
        var site = new OAuthLogin.Site(
                "Gitea",
                baseUrl,
                "/login/oauth/authorize",
                "/login/oauth/access_token",
                LOGIN_SCOPE,
                token -> connect(HostEndpoint.of(baseUrl, token, null)).self());
        return new OAuthLogin(transport, site, clientId, clientSecret, callback);
    }

    @Override
    public boolean isAuthentic(Delivery delivery, String secret) {
        return Signatures.isHexHmac(delivery.header("X-Gitea-Signature"), "", secret, delivery.body());
    }

    @Override
    public HostEvent.Subject subject(String type, byte[] body) {
        return Events.subject(type, body);
    }

    @Override
    public HostEvent read(Delivery delivery) {
        return Events.read(delivery);
    }
}
