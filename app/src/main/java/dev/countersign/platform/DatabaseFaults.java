package dev.countersign.platform;

import java.sql.SQLException;
import java.sql.SQLTransientException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.transaction.TransactionException;

/** Tells a database that is away or busy from work that can never succeed. */
public final class DatabaseFaults {
    /** The classes of SQLSTATE for connections, conflicts, resources, locks, the operator's doing and the system. */
    private static final List<String> PASSING = List.of("08", "40", "53", "55", "57", "58");

    private DatabaseFaults() {}

    public static boolean isPassing(Throwable fault) {
        return Stream.iterate(fault, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> cause instanceof TransactionException
                        || cause instanceof SQLTransientException
                        || (cause instanceof SQLException sql
                                && PASSING.stream().anyMatch(String.valueOf(sql.getSQLState())::startsWith)));
    }
}
