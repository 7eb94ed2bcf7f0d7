package dev.countersign.hosts.gitlab;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Commits' signatures, which take a call each. */
final class CommitSignatures {
    /** What GitLab said of a signature. */
    private record Verdict(String type, String status, String key) {
        boolean isValid() {
            return Set.of("verified", "verified_system", "verified_ca").contains(status);
        }
    }

    /** Outlives a connection's client. An unsigned commit stays unsigned, but a key can be added or revoked. */
    static final class Memory {
        private static final int MAX_COMMITS = 50_000;

        private final Cache<String, Boolean> unsigned =
                Caffeine.newBuilder().maximumSize(MAX_COMMITS).build();
        private final Cache<String, Verdict> signed = Caffeine.newBuilder()
                .maximumSize(MAX_COMMITS)
                .expireAfterWrite(Duration.ofMinutes(5))
                .build();
    }

    private final Api api;
    private final String credential;
    private final Memory memory;

    CommitSignatures(Api api, HostEndpoint endpoint, Memory memory) {
        this.api = api;
        this.credential = endpoint.fingerprint();
        this.memory = memory;
    }

    /** "verified" means that the key is the committer's own. With "verified_system" it is GitLab's. */
    Optional<HostMergeRequest.Signature> of(HostRepository repository, String sha, @Nullable HostAccount committer) {
        return verdict(repository, sha)
                .map(verdict -> new HostMergeRequest.Signature(
                        verdict.type(),
                        verdict.isValid(),
                        verdict.status().equals("verified") ? committer : null,
                        verdict.isValid() ? keyId(verdict.key()) : null));
    }

    /** Whether GitLab's own key signed it. Free once {@link #of} has been asked. */
    boolean isGitLabs(HostRepository repository, String sha) {
        return verdict(repository, sha)
                .filter(verdict -> verdict.status().equals("verified_system"))
                .isPresent();
    }

    /** GitLab gives an id, or a fingerprint that ends in one. */
    private static @Nullable String keyId(String key) {
        return key.matches("\\p{XDigit}{16}|\\p{XDigit}{40}")
                ? key.substring(key.length() - 16).toUpperCase(Locale.ROOT)
                : null;
    }

    private Optional<Verdict> verdict(HostRepository repository, String sha) {
        String key = credential + " " + repository.id() + " " + sha;
        Verdict known = memory.signed.getIfPresent(key);
        if (known != null || memory.unsigned.getIfPresent(key) != null) {
            return Optional.ofNullable(known);
        }
        Call call = Call.get(History.commitPath(repository.id(), sha) + "/signature", Need.READ);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        if (api.isNotFound(response) && api.explanation(response).contains("Signature")) {
            memory.unsigned.put(key, true);
            return Optional.empty();
        }
        Json answer = api.json(call, response);
        String type = answer.at("signature_type").text().toLowerCase(Locale.ROOT);
        Verdict verdict = new Verdict(
                type.equals("pgp") ? "gpg" : type,
                answer.at("verification_status").textOrEmpty(),
                answer.at("gpg_key_primary_keyid").textOrEmpty());
        memory.signed.put(key, verdict);
        return Optional.of(verdict);
    }
}
