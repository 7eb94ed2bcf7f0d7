package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostLogin;
import dev.countersign.platform.http.OutboundHttp;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.springframework.stereotype.Component;

@Component
final class GiteaAdapter implements HostAdapter {
    private final OutboundHttp http;

    GiteaAdapter(OutboundHttp http) {
        this.http = http;
    }

    @Override
    public HostKind kind() {
        return HostKind.GITEA;
    }

    @Override
    public GitHost connect(URI baseUrl, String token) {
        return new GiteaHost(new Api(http, baseUrl, token));
    }

    @Override
    public HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback) {
        return new OAuthLogin(http, baseUrl, clientId, clientSecret, callback);
    }

    @Override
    public boolean isAuthentic(Delivery delivery, String secret) {
        String signature = delivery.header("X-Gitea-Signature");
        if (signature == null || secret.isEmpty()) {
            return false;
        }
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
            String expected = HexFormat.of().formatHex(mac.doFinal(delivery.body()));
            return MessageDigest.isEqual(expected.getBytes(UTF_8), signature.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256", e);
        }
    }

    @Override
    public HostEvent read(Delivery delivery) {
        return Events.read(delivery);
    }
}
