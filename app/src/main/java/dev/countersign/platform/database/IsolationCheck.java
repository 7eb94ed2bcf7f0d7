package dev.countersign.platform.database;

import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Stops the start if row-level security would not bind the server, since queries rely on it to keep tenants apart. */
@Component
class IsolationCheck implements SmartInitializingSingleton {
    private static final String COULD_TAKE_OFF_THE_ROLE = """
            select exists (select from pg_roles
              where pg_has_role(session_user, oid, 'member')
                and (rolsuper or rolbypassrls or oid = (select relowner from pg_class where oid = 'organizations'::regclass)))""";

    private final Transactions transactions;
    private final boolean production;

    IsolationCheck(Transactions transactions, @Value("${countersign.production:false}") boolean production) {
        this.production = production;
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
        if (production
                && transactions.directory(
                        sql -> sql.fetchSingle(COULD_TAKE_OFF_THE_ROLE).get(0, Boolean.class))) {
            throw new StartupException(
                    "In production, SPRING_DATASOURCE_USERNAME must be an account that is no superuser, is not exempt from row-level security"
                            + " and owns no table. Migrate with another, in SPRING_LIQUIBASE_USER.");
        }
    }
}
