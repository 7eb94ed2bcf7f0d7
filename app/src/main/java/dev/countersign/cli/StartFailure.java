package dev.countersign.cli;

import dev.countersign.platform.StartupException;
import java.net.BindException;
import org.postgresql.util.PSQLException;

/** What to tell the operator of a start that has failed. */
final class StartFailure {
    private StartFailure() {}

    static String reason(Throwable fault) {
        Throwable cause = fault;
        while (!(cause instanceof StartupException || cause instanceof PSQLException) && cause.getCause() != null) {
            cause = cause.getCause();
        }
        if (cause instanceof PSQLException refusal) {
            return "The database at SPRING_DATASOURCE_URL cannot be used. " + refusal.getMessage() + hint(refusal);
        }
        if (cause instanceof BindException) {
            return "A port is taken, or the address is not this machine's. See SERVER_PORT, SERVER_ADDRESS and COUNTERSIGN_METRICS_PORT.";
        }
        return cause instanceof StartupException ? String.valueOf(cause.getMessage()) : cause.toString();
    }

    private static String hint(PSQLException refusal) {
        return switch (String.valueOf(refusal.getSQLState())) {
            case "42501" ->
                "\nMigrating takes the owner's account, in SPRING_LIQUIBASE_USER. To serve without migrating, set SPRING_LIQUIBASE_ENABLED=false.";
            case "28000", "28P01" ->
                "\nServing logs in as SPRING_DATASOURCE_USERNAME, and migrating as SPRING_LIQUIBASE_USER.";
            default -> "";
        };
    }
}
