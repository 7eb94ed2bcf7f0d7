package dev.countersign.identity;

import static dev.countersign.db.Tables.IDENTITY_PROVIDERS;

import dev.countersign.access.AccessTokens;
import dev.countersign.access.oidc.Provider;
import dev.countersign.organizations.Organizations;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Actor;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.secrets.RandomSecrets;
import dev.countersign.platform.secrets.SecretBox;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.stereotype.Component;

/** Logs a browser in: at one of the organization's providers or, if none is set up for that, with an access token. */
@Component
public final class PageLogins {
    public static final Duration PATIENCE = Duration.ofMinutes(10);

    public record Choice(UUID key, String name) {}

    /**
     * A login that a browser has begun. It keeps this, sealed, so that no other browser can be made to finish it.
     *
     * @param next where it wanted to go
     */
    record Attempt(UUID provider, String state, String nonce, String verifier, String next, Instant expiresAt) {}

    public record Begun(URI address, String sealedAttempt) {}

    public record Finished(String session, String next) {}

    private final Transactions transactions;
    private final OidcLogins logins;
    private final AccessTokens accessTokens;
    private final PageSessions sessions;
    private final PageAddresses addresses;
    private final OutboundHttp http;
    private final SecretBox secrets;

    PageLogins(
            Transactions transactions,
            OidcLogins logins,
            AccessTokens accessTokens,
            PageSessions sessions,
            PageAddresses addresses,
            OutboundHttp http,
            SecretBox secrets) {
        this.transactions = transactions;
        this.logins = logins;
        this.accessTokens = accessTokens;
        this.sessions = sessions;
        this.addresses = addresses;
        this.http = http;
        this.secrets = secrets;
    }

    public Optional<UUID> organization(String slug) {
        return transactions.directory(sql -> Organizations.idOf(sql, slug));
    }

    public List<Choice> providers(UUID organization) {
        return transactions.read(
                Actor.system(organization),
                tx -> tx.sql()
                        .selectFrom(IDENTITY_PROVIDERS)
                        .where(IDENTITY_PROVIDERS.LOGIN_CLIENT_ID.isNotNull())
                        .orderBy(IDENTITY_PROVIDERS.NAME)
                        .fetch(row -> new Choice(row.getId(), row.getName())));
    }

    /** Returns the session's secret. */
    public String withToken(UUID organization, String token) {
        if (!providers(organization).isEmpty()) {
            throw RefusalException.notAllowed(
                    "This organization logs in at its identity provider, and not with access tokens.");
        }
        return sessions.startWithToken(accessTokens
                .authenticate(token.strip())
                .filter(caller -> caller.organizationId().equals(organization))
                .orElseThrow(() -> RefusalException.notAllowed(
                        "That is no access token of this organization, or it has expired or been revoked.")));
    }

    public Begun begin(UUID organization, UUID provider, String next, boolean again) {
        return transactions.read(Actor.system(organization), tx -> {
            var attempt = new Attempt(
                    provider,
                    RandomSecrets.next(),
                    RandomSecrets.next(),
                    RandomSecrets.next(),
                    next,
                    tx.now().plus(PATIENCE));
            return new Begun(
                    client(IdentityProviders.get(tx, provider)).start(attempt, addresses.loginCallback(tx), again),
                    secrets.sealForTravel(attempt));
        });
    }

    /** The answer is what the provider sent the browser back with. */
    public Finished finish(UUID organization, String sealedAttempt, Map<String, String> answer) {
        Actor system = Actor.system(organization);
        Instant now = transactions.read(system, Tx::now);
        Attempt attempt = secrets.openFromTravel(sealedAttempt, Attempt.class)
                .filter(found -> found.state() != null
                        && found.state().equals(answer.get("state"))
                        && now.isBefore(found.expiresAt()))
                .orElseThrow(() -> RefusalException.invalid("This login was not begun in this browser in the last "
                        + PATIENCE.toMinutes() + " minutes. Begin again."));
        IdentityProvider provider = transactions.read(system, tx -> IdentityProviders.get(tx, attempt.provider()));
        String code = answer.get("code");
        // One provider's code must never be sent to another: RFC 9207.
        if (code == null || !answer.getOrDefault("iss", provider.issuer()).equals(provider.issuer())) {
            throw LoginClient.refusal(answer.getOrDefault("error", ""));
        }
        LoginClient client = client(provider);
        String idToken =
                client.idToken(http, secrets, attempt, transactions.read(system, addresses::loginCallback), code);
        try {
            Jwt verified = logins.verify(
                    system, new Provider(provider.issuer(), List.of(client.id()), provider.keysUrl()), idToken);
            if (!attempt.nonce().equals(verified.getClaims().get("nonce"))) {
                throw RefusalException.notAllowed(
                        "The identity provider's answer belongs to another login. Begin again.");
            }
            Claims claims = Claims.of(verified, provider);
            return new Finished(
                    sessions.startAt(provider, claims, logins.admit(system, provider, claims)), attempt.next());
        } catch (AuthenticationException e) {
            RefusalException refusal = RefusalException.notAllowed(String.valueOf(e.getMessage()));
            refusal.initCause(e);
            throw refusal;
        }
    }

    private static LoginClient client(IdentityProvider provider) {
        return Optional.ofNullable(provider.login()).orElseThrow(NotFoundException::new);
    }
}
