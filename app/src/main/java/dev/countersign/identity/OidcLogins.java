package dev.countersign.identity;

import static dev.countersign.db.Tables.IDENTITIES;
import static dev.countersign.db.Tables.ORGANIZATIONS;

import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.access.CredentialRefused;
import dev.countersign.access.Logins;
import dev.countersign.access.Persons;
import dev.countersign.access.oidc.Addressee;
import dev.countersign.access.oidc.OidcTokens;
import dev.countersign.access.oidc.Provider;
import dev.countersign.db.tables.records.IdentitiesRecord;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.stereotype.Component;

/** Finds a JWT's organization by its issuer and audience, verifies it there, and finds or creates its user. */
@Component
class OidcLogins implements Logins {
    private static final Logger LOG = LoggerFactory.getLogger(OidcLogins.class);
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);
    private static final Duration REFUSAL_INTERVAL = Duration.ofMinutes(1);

    private final Transactions transactions;
    private final OidcTokens tokens;
    private final Duration freshFor;

    OidcLogins(
            Transactions transactions, OidcTokens tokens, @Value("${countersign.fresh-login:5m}") Duration freshFor) {
        this.transactions = transactions;
        this.tokens = tokens;
        this.freshFor = freshFor;
    }

    @Override
    public Caller authenticate(String jwt) {
        Addressee addressee = Addressee.of(jwt).orElseThrow(OidcTokens::untrusted);
        Actor system = Actor.system(transactions
                .directory(sql -> IdentityProviders.organizationOf(sql, addressee))
                .orElseThrow(OidcTokens::untrusted));
        IdentityProvider provider = transactions
                .read(system, tx -> IdentityProviders.ofIssuer(tx, addressee.issuer()))
                .orElseThrow(OidcTokens::untrusted);
        return admit(system, provider, Claims.of(verify(system, provider.trusted(), jwt), provider));
    }

    Caller admit(Actor system, IdentityProvider provider, Claims claims) {
        follow(system, provider, claims);
        return transactions
                .read(system, tx -> caller(tx, provider, claims))
                .orElseThrow(() -> refuse(system, provider, claims));
    }

    @EventListener
    void on(PersonEvents.Distrusted event) {
        event.tx()
                .sql()
                .update(IDENTITIES)
                .set(IDENTITIES.TRUSTED_SINCE, event.tx().now())
                .where(IDENTITIES.USER_ID.in(Persons.rowsOf(event.person().key())))
                .execute();
    }

    Jwt verify(Actor system, Provider provider, String jwt) {
        try {
            return tokens.verify(system.organizationId(), provider, jwt);
        } catch (AuthenticationServiceException e) {
            LOG.warn("Organization {}: {}", system.organizationId(), e.getMessage());
            throw e;
        }
    }

    private void follow(Actor system, IdentityProvider provider, Claims claims) {
        Optional<IdentitiesRecord> known = transactions.read(system, tx -> Identities.find(tx, provider, claims));
        if (known.isPresent() && Identities.knows(known.get(), claims)) {
            return;
        }
        if (known.isPresent() && Identities.keepsGroups(known.get(), claims)) {
            transactions.writeAndForget(system, tx -> Identities.confirm(tx, provider, claims));
            return;
        }
        transactions.restructureAndForget(system, tx -> {
            if (known.isEmpty() && tx.sql().fetchExists(ORGANIZATIONS, ORGANIZATIONS.SUSPENDED_AT.isNotNull())) {
                throw new InvalidBearerTokenException("The organization is suspended. Ask the server's operator.");
            }
            Identities.admit(tx, provider, claims);
        });
    }

    /** Empty once the user is blocked or deleted, or a block has ended the login. */
    Optional<Caller> caller(Tx tx, IdentityProvider provider, Claims claims) {
        Instant loggedInAt = claims.loggedInAt();
        boolean fresh = loggedInAt != null
                && loggedInAt.isAfter(tx.now().minus(freshFor))
                && loggedInAt.isBefore(tx.now().plus(CLOCK_SKEW));
        return Identities.find(tx, provider, claims)
                .filter(identity -> !Identities.isEnded(identity, claims))
                .flatMap(identity -> Caller.read(tx, identity.getUserId(), Credential.login(provider.issuer(), fresh)))
                .filter(caller -> !caller.blocked());
    }

    private AuthenticationException refuse(Actor system, IdentityProvider provider, Claims claims) {
        return transactions.write(system, tx -> {
            IdentitiesRecord identity = Identities.find(tx, provider, claims).orElseThrow(OidcTokens::untrusted);
            User user = Users.get(tx, identity.getUserId());
            String reason = user.blocked()
                    ? "The user is blocked."
                    : Identities.isEnded(identity, claims)
                            ? "A block has ended this login. Log in again."
                            : "The user has been deleted.";
            Instant last = identity.getLastRefusedAt();
            if (last == null || last.plus(REFUSAL_INTERVAL).isBefore(tx.now())) {
                identity.setLastRefusedAt(tx.now());
                identity.update();
                tx.publish(
                        new CredentialRefused(tx, user.username(), Credential.login(provider.issuer(), false), reason));
            }
            return new InvalidBearerTokenException(reason);
        });
    }
}
