package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static dev.countersign.db.Tables.IDENTITIES;
import static dev.countersign.db.Tables.IDENTITY_PROVIDERS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Role;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Keeps an organization from locking itself out. The operator cannot look inside, and so could not let it back in. */
public final class LastOwner {
    private LastOwner() {}

    /** Call it after changing this user or their tokens, while restructuring. */
    static void keep(Tx tx, User changed) {
        if (changed.organizationRole() == Role.ORGANIZATION_OWNER) {
            keep(tx);
        }
    }

    /** Call it after any other change that could take an owner's way in away, while restructuring. */
    public static void keep(Tx tx) {
        var alias = USERS.as("alias");
        Condition hasToken = DSL.exists(DSL.selectFrom(ACCESS_TOKENS)
                .where(
                        ACCESS_TOKENS.USER_ID.eq(USERS.ID),
                        ACCESS_TOKENS.REVOKED_AT.isNull(),
                        ACCESS_TOKENS.EXPIRES_AT.isNull())
                .and(ACCESS_TOKENS.PERMISSIONS.isNull())
                .and(ACCESS_TOKENS.NAMESPACE_ID.isNull()));
        Condition hasLogin = DSL.exists(DSL.selectOne()
                .from(IDENTITIES)
                .join(IDENTITY_PROVIDERS)
                .on(IDENTITY_PROVIDERS.ISSUER.eq(IDENTITIES.ISSUER))
                .join(alias)
                .on(alias.ID.eq(IDENTITIES.USER_ID))
                .where(alias.PERSON_ID.eq(USERS.ID)));
        if (!tx.sql()
                .fetchExists(
                        USERS,
                        Users.UNMERGED,
                        USERS.ORGANIZATION_ROLE.eq(Role.ORGANIZATION_OWNER.name()),
                        USERS.SERVICE_ACCOUNT.isFalse(),
                        USERS.BLOCKED_AT.isNull(),
                        USERS.DELETED_AT.isNull(),
                        hasToken.or(hasLogin))) {
            throw RefusalException.conflict("The organization would have no owner who can sign in."
                    + " First make someone else an owner, or issue an owner a token with no scope and no end.");
        }
    }
}
