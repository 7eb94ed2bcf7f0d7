package dev.countersign.hosts;

import dev.countersign.platform.Hashes;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * All that an adapter needs to call one host.
 *
 * @param secret an access token, or a GitHub App's private key as PEM
 * @param appId the GitHub App's id or client id; null on other hosts
 * @param accountId what {@link GitHost#self} gave for this credential, if that has been asked before
 * @param statusContext which statuses are ours
 */
public record HostEndpoint(
        URI baseUrl,
        String secret,
        @Nullable String appId,
        @Nullable String accountId,
        HostBudget budget,
        StatusContext statusContext) {
    /** For a credential that is not stored yet, and so has no budget. */
    public static HostEndpoint of(URI baseUrl, String secret, @Nullable String appId) {
        return new HostEndpoint(baseUrl, secret, appId, null, HostBudget.UNLIMITED, StatusContext.DEFAULT);
    }

    /** Tells this credential from every other, in a cache that tenants share. */
    public String fingerprint() {
        return Hashes.sha256(baseUrl + "\n" + appId + "\n" + secret);
    }

    @Override
    public String toString() {
        return "HostEndpoint[" + baseUrl + "]";
    }
}
