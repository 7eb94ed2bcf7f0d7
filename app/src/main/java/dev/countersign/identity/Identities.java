package dev.countersign.identity;

import static dev.countersign.db.Tables.IDENTITIES;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.IdentitiesRecord;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jooq.Condition;

/** Ties (issuer, subject) to a user. A matching name or e-mail address never makes two people one. */
final class Identities {
    private Identities() {}

    static Condition of(IdentityProvider provider, Claims claims) {
        return IDENTITIES.ISSUER.eq(provider.issuer()).and(IDENTITIES.SUBJECT.eq(claims.subject()));
    }

    static Optional<IdentitiesRecord> find(Tx tx, IdentityProvider provider, Claims claims) {
        return tx.sql().fetchOptional(IDENTITIES, of(provider, claims));
    }

    /** Whether the token tells us nothing new. An older one must not bring back a group that a newer one has dropped. */
    static boolean knows(IdentitiesRecord identity, Claims claims) {
        return claims.issuedAt().isBefore(identity.getClaimedAt())
                || (claims.issuedAt().equals(identity.getClaimedAt()) && hasGroups(identity, claims));
    }

    static boolean hasGroups(IdentitiesRecord identity, Claims claims) {
        return List.of(identity.getGroups()).equals(claims.groups());
    }

    /** For a newer token with the same groups, which needs no lock. */
    static void confirm(Tx tx, IdentityProvider provider, Claims claims) {
        tx.sql()
                .update(IDENTITIES)
                .set(IDENTITIES.CLAIMED_AT, claims.issuedAt())
                .where(of(provider, claims), IDENTITIES.CLAIMED_AT.lt(claims.issuedAt()))
                .and(IDENTITIES.GROUPS.eq(claims.groups().toArray(String[]::new)))
                .execute();
    }

    /** Creates the user if this is their first login, and follows their groups. Call it while restructuring. */
    static void admit(Tx tx, IdentityProvider provider, Claims claims) {
        Optional<IdentitiesRecord> known = find(tx, provider, claims);
        if (known.filter(identity -> knows(identity, claims)).isPresent()) {
            return;
        }
        IdentitiesRecord identity = known.orElseGet(() -> create(tx, provider, claims));
        identity.setGroups(claims.groups().toArray(String[]::new));
        identity.setClaimedAt(claims.issuedAt());
        identity.store();
        GroupMappings.apply(tx, provider, of(provider, claims));
    }

    private static IdentitiesRecord create(Tx tx, IdentityProvider provider, Claims claims) {
        User user = Users.admit(tx, claims.username(), claims.name());
        Audit.record(
                tx,
                "user.first_login",
                user.username(),
                Map.of("issuer", provider.issuer(), "subject", claims.subject()));
        IdentitiesRecord identity = tx.sql().newRecord(IDENTITIES);
        identity.setOrganizationId(tx.organizationId());
        identity.setIssuer(provider.issuer());
        identity.setSubject(claims.subject());
        identity.setUserId(user.key());
        return identity;
    }
}
