package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.OAuthLogin;
import dev.countersign.hosts.rest.Transport;
import java.net.URI;
import java.time.Clock;
import org.springframework.stereotype.Component;

@Component
final class GitLabAdapter implements HostAdapter {
    private final Transport transport;
    private final CommitSignatures.Memory signatures = new CommitSignatures.Memory();

    private final Profiles.Memory profiles;

    GitLabAdapter(Transport transport, Clock clock) {
        this.transport = transport;
        this.profiles = new Profiles.Memory(clock);
    }

    @Override
    public HostKind kind() {
        return HostKind.GITLAB;
    }

    @Override
    public GitHost connect(HostEndpoint endpoint) {
        return new GitLabHost(transport, endpoint, signatures, profiles);
    }

    @Override
    public HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback) {
        var site = new OAuthLogin.Site(
                "GitLab",
                baseUrl,
                "/oauth/authorize",
                "/oauth/token",
                "read_user",
                token -> connect(HostEndpoint.of(baseUrl, token, null)).self());
        return new OAuthLogin(transport, site, clientId, clientSecret, callback);
    }

    @Override
    public String newWebhookSecret() {
        return WebhookSecrets.next();
    }

    @Override
    public boolean isAuthentic(Delivery delivery, String secret) {
        return WebhookSecrets.vouchFor(delivery, secret);
    }

    @Override
    public HostEvent read(Delivery delivery, StatusContext ours) {
        return Events.read(delivery);
    }

    @Override
    public HostEvent.Subject subject(String type, byte[] body, StatusContext ours) {
        return Events.subject(body);
    }
}
