package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.platform.http.OutboundResponse;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The keys that the host signs its own commits with, each read when first needed. A signer's name would not do: it is a
 * setting, and an account can have the same.
 */
final class HostKeys {
    private static final int MAX_BYTES = 1024 * 1024;

    private final Api api;
    private final Dialect dialect;
    private final Map<String, String> published = new HashMap<>();

    HostKeys(Api api, Dialect dialect) {
        this.api = api;
        this.dialect = dialect;
    }

    /** @param key a GPG key's id, or an SSH key's fingerprint */
    boolean has(String key) {
        return key.startsWith("SHA256:")
                ? PublicKeys.sshFingerprint(read(dialect.sshSigningKey())).equals(Optional.of(key))
                : PublicKeys.gpgIds(read("/signing-key.gpg")).contains(key);
    }

    /** Empty where the host has no key of that kind. */
    private String read(String path) {
        return published.computeIfAbsent(path, any -> {
            Call call = Call.get(path, Need.READ_REPOSITORY).accepting("*/*");
            OutboundResponse response = api.send(call, MAX_BYTES);
            return response.status() == 404
                    ? ""
                    : new String(api.checked(call, response).body(), UTF_8);
        });
    }
}
