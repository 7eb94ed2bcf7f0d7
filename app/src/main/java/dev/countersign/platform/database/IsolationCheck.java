package dev.countersign.platform.database;

import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.stereotype.Component;

/** Stops the start if row-level security would not bind the server, since queries rely on it to keep tenants apart. */
@Component
class IsolationCheck implements SmartInitializingSingleton {
    private final Transactions transactions;

    IsolationCheck(Transactions transactions) {
        this.transactions = transactions;
    }

    @Override
    public void afterSingletonsInstantiated() {
        boolean bound = transactions.directory(sql -> sql.fetchSingle("""
                select row_security_active('organizations')
                   and not exists (select from pg_tables where tableowner = current_user)""").get(0, Boolean.class));
        if (!bound) {
            throw new StartupException("The database role countersign_runtime must own no table, and must be neither"
                    + " a superuser nor exempt from row-level security.");
        }
    }
}
