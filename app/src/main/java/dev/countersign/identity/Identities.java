package dev.countersign.identity;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.IDENTITIES;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static dev.countersign.db.Tables.REPOSITORY_FILE_NAMES;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.IdentitiesRecord;
import dev.countersign.engine.Reference;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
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
        return !claims.issuedAt().isAfter(identity.getClaimedAt()) && keepsGroups(identity, claims);
    }

    static boolean keepsGroups(IdentitiesRecord identity, Claims claims) {
        return List.of(identity.getGroups()).equals(groupsAfter(identity, claims));
    }

    /** Of two tokens from the same second, nobody can tell which is the newer, so only what both say holds. */
    private static List<String> groupsAfter(IdentitiesRecord identity, Claims claims) {
        int order = claims.issuedAt().compareTo(identity.getClaimedAt());
        return order > 0
                ? claims.groups()
                : Stream.of(identity.getGroups())
                        .filter(group -> order < 0 || claims.groups().contains(group))
                        .toList();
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
        identity.setGroups(known.map(old -> groupsAfter(old, claims))
                .orElse(claims.groups())
                .toArray(String[]::new));
        identity.setClaimedAt(claims.issuedAt());
        identity.store();
        GroupMappings.apply(tx, provider, of(provider, claims));
    }

    private static IdentitiesRecord create(Tx tx, IdentityProvider provider, Claims claims) {

        User user = Users.admit(tx, claims.username(), claims.name(), name -> isAwaited(tx, name));
        // An imported user's projects have their own guard against second names.
        Users.find(tx, claims.username())
                .filter(holder -> !holder.key().equals(user.key())
                        && !holder.serviceAccount()
                        && !tx.sql().fetchExists(HOST_ACCOUNTS, HOST_ACCOUNTS.USER_ID.eq(holder.key())))
                .ifPresent(namesake -> tx.sql()
                        .update(USERS)
                        .set(USERS.NAMESAKE_ID, namesake.key())
                        .where(USERS.ID.eq(user.key()))
                        .execute());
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

    /** A token that is merely renewed is of the same login. */
    static boolean isEnded(IdentitiesRecord identity, Claims claims) {
        return identity.getTrustedSince() != null && claims.since().isBefore(identity.getTrustedSince());
    }

    /** People can often choose their name themselves, so it must not make them the approver whom a policy is waiting for. */
    private static boolean isAwaited(Tx tx, String name) {
        String user = Reference.Kind.USER.name();
        return tx.sql()
                        .fetchExists(
                                POLICY_REFERENCES,
                                POLICY_REFERENCES.NUMBER.isNull(),
                                POLICY_REFERENCES.KIND.eq(user),
                                POLICY_REFERENCES.NAME.equalIgnoreCase(name))
                || tx.sql()
                        .fetchExists(
                                REPOSITORY_FILE_NAMES,
                                REPOSITORY_FILE_NAMES.NUMBER.isNull(),
                                REPOSITORY_FILE_NAMES.KIND.eq(user),
                                REPOSITORY_FILE_NAMES.NAME.equalIgnoreCase(name));
    }
}
