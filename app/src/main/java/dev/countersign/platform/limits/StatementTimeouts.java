package dev.countersign.platform.limits;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import org.jooq.ExecuteContext;
import org.jooq.ExecuteListener;
import org.jooq.ExecuteListenerProvider;
import org.jooq.exception.DataAccessException;
import org.springframework.stereotype.Component;

/**
 * Has the driver cancel a statement that runs past the thread's {@link Deadline}. PostgreSQL's {@code statement_timeout}
 * would give each statement of a transaction the whole time anew.
 */
@Component
class StatementTimeouts implements ExecuteListenerProvider {
    @Override
    public ExecuteListener provide() {
        return ExecuteListener.onExecuteStart(
                execution -> Deadline.current().ifPresent(deadline -> bound(execution, deadline)));
    }

    private static void bound(ExecuteContext execution, Deadline deadline) {
        deadline.check();
        try {
            // JDBC counts whole seconds, and takes zero for no limit.
            long seconds = Math.max(0, deadline.remaining().toSeconds()) + 1;
            requireNonNull(execution.statement()).setQueryTimeout(Math.toIntExact(seconds));
        } catch (SQLException e) {
            throw new DataAccessException("Could not set a statement's timeout", e);
        }
    }
}
