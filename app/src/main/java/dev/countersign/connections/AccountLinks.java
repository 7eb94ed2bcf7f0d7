package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.User;
import dev.countersign.organizations.UserMerges;
import dev.countersign.organizations.Users;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Says that an account on a host is some user's. Call it while restructuring. */
@Component
final class AccountLinks {
    private final UserMerges merges;

    AccountLinks(UserMerges merges) {
        this.merges = merges;
    }

    /** Linking it to the same user again changes nothing. */
    KnownAccount link(Tx tx, KnownAccount account, User user, String proof) {
        if (account.linked() && !account.personKey().equals(user.key())) {
            throw RefusalException.conflict(account.login() + " is linked to "
                    + Users.get(tx, account.personKey()).username() + ". An organization owner can unlink it.");
        }
        if (!account.linked()) {

            merges.merge(tx, Users.get(tx, account.importedKey()), user);
            audit(tx, "host_account.link", account, Map.of("username", user.username(), "proof", proof));
        }
        return again(tx, account);
    }

    static KnownAccount unlink(Tx tx, KnownAccount account) {
        if (account.linked()) {
            audit(
                    tx,
                    "host_account.unlink",
                    account,
                    Map.of("username", Users.get(tx, account.personKey()).username()));
            UserMerges.split(tx, account.importedKey());
        }
        return again(tx, account);
    }

    private static KnownAccount again(Tx tx, KnownAccount account) {
        return KnownAccount.find(tx, HOST_ACCOUNTS.USER_ID.eq(account.importedKey()))
                .orElseThrow();
    }

    private static void audit(Tx tx, String action, KnownAccount account, Map<String, String> more) {
        Map<String, String> details = new HashMap<>(more);
        details.put("host", account.baseUrl());
        details.put("accountId", account.accountId());
        Audit.record(tx, action, account.login(), details);
    }
}
