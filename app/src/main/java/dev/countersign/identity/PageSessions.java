package dev.countersign.identity;

import static dev.countersign.db.Tables.PAGE_SESSIONS;

import dev.countersign.access.AccessTokens;
import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.PageSessionsRecord;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.secrets.RandomSecrets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** The browsers that have logged in. Each request looks again at the token or the identity behind one. */
@Component
public final class PageSessions {
    private final Transactions transactions;
    private final OidcLogins logins;
    private final Duration life;

    PageSessions(
            Transactions transactions, OidcLogins logins, @Value("${countersign.page-login-life:8h}") Duration life) {
        this.transactions = transactions;
        this.logins = logins;
        this.life = life;
    }

    public Optional<Caller> caller(UUID organization, String secret) {
        return transactions.read(
                Actor.system(organization),
                tx -> tx.sql()
                        .fetchOptional(PAGE_SESSIONS, of(secret), PAGE_SESSIONS.EXPIRES_AT.gt(tx.now()))
                        .flatMap(row -> row.getAccessTokenId() == null
                                ? logins.caller(tx, IdentityProviders.get(tx, row.getProviderId()), claims(row))
                                : AccessTokens.holder(tx, row.getAccessTokenId())));
    }

    public void end(UUID organization, String secret) {
        transactions.write(
                Actor.system(organization),
                tx -> tx.sql().deleteFrom(PAGE_SESSIONS).where(of(secret)).execute());
    }

    /** Returns the secret for the cookie, as the next does. */
    String startWithToken(Caller caller) {
        PageSessionsRecord row = new PageSessionsRecord();
        row.setAccessTokenId(caller.credential().tokenKey());
        return start(caller, row);
    }

    String startAt(IdentityProvider provider, Claims claims, Caller caller) {
        PageSessionsRecord row = new PageSessionsRecord();
        row.setProviderId(provider.key());
        row.setSubject(claims.subject());
        row.setIssuedAt(claims.issuedAt());
        row.setLoggedInAt(claims.loggedInAt());
        return start(caller, row);
    }

    private String start(Caller caller, PageSessionsRecord row) {
        String secret = RandomSecrets.next();
        transactions.writeAndForget(caller, tx -> {
            tx.sql()
                    .deleteFrom(PAGE_SESSIONS)
                    .where(PAGE_SESSIONS.EXPIRES_AT.le(tx.now()))
                    .execute();
            row.setTokenHash(Hashes.sha256(secret));
            row.setExpiresAt(tx.now().plus(life));
            tx.sql().insertInto(PAGE_SESSIONS).set(row).execute();
            Audit.record(tx, "user.page_login", caller.label());
        });
        return secret;
    }

    /** Names and groups were taken in at the login. */
    private static Claims claims(PageSessionsRecord row) {
        return new Claims(row.getSubject(), "", "", List.of(), row.getIssuedAt(), row.getLoggedInAt());
    }

    private static Condition of(String secret) {
        return PAGE_SESSIONS.TOKEN_HASH.eq(Hashes.sha256(secret));
    }
}
