package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_LINKS;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.evidence.format.Heading;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Tx;
import dev.countersign.testing.Export;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChainTest {
    private final Tenant tenant = new Tenant();

    private static UUID add(Tx tx, String summary) {
        Heading heading = Records.heading(tx, Heading.Kind.POLICY_CHANGE, "", null, summary, Map.of());
        Records.add(tx, heading, Scopes.everywhere(tx));
        return heading.key();
    }

    private int sealed() {
        return tenant.inDatabase(tx -> tx.sql().fetchCount(EVIDENCE_LINKS));
    }

    @Test
    void everyCommittedRecordIsSealedOnceWhileWritersAndSealersRace() throws Exception {
        CountDownLatch begun = new CountDownLatch(1);
        CompletableFuture<Void> othersSealed = new CompletableFuture<>();
        ExecutorService threads = Executors.newFixedThreadPool(7);
        try {
            // It has the lowest id, and commits last.
            Future<UUID> slow = threads.submit(() -> tenant.inDatabase(tx -> {
                UUID key = add(tx, "slow");
                begun.countDown();
                othersSealed.join();
                return key;
            }));
            begun.await();
            List<Callable<Object>> writers = IntStream.range(0, 240)
                    .<Callable<Object>>mapToObj(i -> () -> switch (i % 6) {
                        case 0 -> TestServer.bean(Chain.class).sealAll(Actor.system(tenant.key()));
                        case 1 ->
                            assertThatThrownBy(() -> tenant.inDatabase(tx -> {
                                throw new IllegalStateException("Undone: " + add(tx, "undone"));
                            }));
                        default -> tenant.inDatabase(tx -> add(tx, "kept"));
                    })
                    .toList();
            for (Future<Object> done : threads.invokeAll(writers)) {
                done.get();
            }
            soon().until(() -> sealed() == 160);
            othersSealed.complete(null);
            slow.get();
        } finally {
            othersSealed.complete(null);
            threads.shutdown();
        }

        soon().until(() -> sealed() == 161);
        Export export = Export.of(tenant.owner(), "");
        assertThat(export.verify().output()).contains("161  policy change");
        assertThat(export.headings().get(160).get("summary").asString()).isEqualTo("slow");
    }

    @Test
    void theServersRoleCannotChangeOrRemoveWhatIsSealed() {
        tenant.inDatabase(tx -> add(tx, "kept"));

        assertThat(List.of(
                        "update evidence_records set digest = ''",
                        "delete from evidence_records",
                        "update evidence_links set hash = ''",
                        "delete from evidence_links",
                        "update evidence_keys set public_key = ''"))
                .allSatisfy(statement -> assertThatThrownBy(
                                () -> tenant.inDatabase(tx -> tx.sql().execute(statement)))
                        .hasStackTraceContaining("permission denied"));
    }
}
