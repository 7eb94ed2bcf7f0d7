package dev.countersign.testing;

import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Deletes a class's organizations after its tests. Left there, each would be swept every second and polled whenever the clock moves. */
public final class TenantCleanup implements AfterAllCallback {
    private static final Queue<String> SLUGS = new ConcurrentLinkedQueue<>();

    static void add(String slug) {
        SLUGS.add(slug);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (context.getEnclosingTestClasses().isEmpty()) {
            for (String slug = SLUGS.poll(); slug != null; slug = SLUGS.poll()) {
                // The test may have deleted it itself.
                Api.operator().attempt("organizationDelete", Map.of("slug", slug, "force", true), "");
            }
        }
    }
}
