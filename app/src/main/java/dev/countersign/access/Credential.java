package dev.countersign.access;

import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a caller proved who they are with.
 *
 * @param label what the audit trail calls it
 * @param tokenKey the access token, if it is one
 * @param issuedBy who issued the token, if that was someone other than its holder
 * @param expiresAt when the access token ends, if it does
 * @param freshLogin whether the caller has just logged in at an identity provider
 * @param job set if it is the OIDC token of a CI job
 */
public record Credential(
        String label,
        @Nullable UUID tokenKey,
        TokenScope scope,
        @Nullable UUID issuedBy,
        @Nullable Instant expiresAt,
        boolean freshLogin,
        @Nullable JobIdentity job) {

    /** For asking what someone may do who is not the sender of the request. */
    public static final Credential NONE = new Credential("", null, TokenScope.UNLIMITED, null, null, false, null);

    public static Credential login(String issuer, boolean fresh) {
        return new Credential("login at " + issuer, null, TokenScope.UNLIMITED, null, null, fresh, null);
    }

    /** Good for uploading to the job's project, and for a baseline only from a protected branch. */
    public static Credential of(JobIdentity job) {
        Set<Permission> permissions = job.branch() == null
                ? Set.of(Permission.UPLOAD_SCAN_REPORT)
                : Set.of(Permission.UPLOAD_SCAN_REPORT, Permission.UPLOAD_BASELINE_REPORT);
        return new Credential(
                "job token of " + job.workflow(),
                null,
                new TokenScope(permissions, job.project()),
                null,
                null,
                false,
                job);
    }

    static Credential of(AccessToken token) {
        return new Credential(
                "access token " + token.name(),
                token.key(),
                token.scope(),
                token.issuerKey(),
                token.expiresAt(),
                false,
                null);
    }
}
