package dev.countersign.testing;

import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;
import static org.junit.platform.commons.support.AnnotationSupport.findAnnotatedMethods;
import static org.junit.platform.commons.support.HierarchyTraversalMode.TOP_DOWN;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.dao.DataAccessException;

/**
 * Deletes a test's organizations after it. Left there, each would be swept every second and polled whenever the clock
 * moves. A class with a {@code @BeforeAll} may share them between its tests, and keeps them until its end.
 */
public final class TenantCleanup implements AfterEachCallback, AfterAllCallback {
    private record Leftover(Transactions server, UUID organization) {
        /** Not through the API, whose rate limit some tests use up. */
        boolean delete() {
            try {
                server.restructureAndForget(
                        Actor.system(organization),
                        tx -> tx.sql()
                                .deleteFrom(ORGANIZATION_DIRECTORY)
                                .where(ORGANIZATION_DIRECTORY.ORGANIZATION_ID.eq(organization))
                                .execute());
                return true;
            } catch (DataAccessException workerIsBusy) {
                return false;
            }
        }
    }

    private static final Queue<Leftover> LEFTOVERS = new ConcurrentLinkedQueue<>();

    public static void add(Transactions server, UUID organization) {
        LEFTOVERS.add(new Leftover(server, organization));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        if (context.getEnclosingTestClasses().isEmpty()
                && findAnnotatedMethods(context.getRequiredTestClass(), BeforeAll.class, TOP_DOWN)
                        .isEmpty()) {
            LEFTOVERS.removeIf(Leftover::delete);
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (context.getEnclosingTestClasses().isEmpty()) {
            LEFTOVERS.removeIf(Leftover::delete);
        }
    }
}
