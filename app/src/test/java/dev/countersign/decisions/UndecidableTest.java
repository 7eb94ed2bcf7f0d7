package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.metrics.Gauged;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.junit.jupiter.api.Test;

class UndecidableTest extends GovernedProject {
    @Test
    void aMergeRequestOnWhichDecidingFailsIsBlockedInPlainSightAndHoldsUpNoOther() {
        policies();
        IntStream.rangeClosed(1, 3).forEach(iid -> tenant.report(SHOP, iid, "bo", "c" + iid));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("SKIPPED");
        Condition second = MERGE_REQUESTS.IID.eq(2L);
        byte[] facts = tenant.inDatabase(tx -> tx.sql().fetchValue(MERGE_REQUESTS.FACTS, second));
        tenant.inDatabase(tx -> tx.sql()
                .update(MERGE_REQUESTS)
                .set(MERGE_REQUESTS.FACTS, StoredJson.pack("damaged"))
                .where(second)
                .execute());

        policies(Samples.policy("gate", Samples.ANY_CHANGE, APPSEC));

        assertThat(Stream.of(1, 2, 3).map(iid -> tenant.status(SHOP, iid)))
                .containsExactly("PENDING", "ERROR", "PENDING");
        assertThat(tenant.decided(SHOP, 2).findValue("summary").asString())
                .contains("tried again each minute", "Internal error ");
        assertThat(tenant.<List<Gauged.Reading>>inDatabase(
                        tx -> new DecisionGauges().read(tx).toList()))
                .anyMatch(reading -> reading.name().endsWith("set.aside") && reading.value() == 1);
        TestServer.advanceClock(Duration.ofMinutes(1));
        tenant.decided(SHOP, 2);
        assertThat(tenant.read(SHOP, 2, "decisions { nodes { status } }").findValuesAsString("status"))
                .containsExactly("ERROR", "SKIPPED");

        tenant.inDatabase(tx -> tx.sql()
                .update(MERGE_REQUESTS)
                .set(MERGE_REQUESTS.FACTS, facts)
                .where(second)
                .execute());
        assertThat(frozenIfMergedOnAHost(2)).isEqualTo(Status.PENDING);
        TestServer.advanceClock(Duration.ofMinutes(1));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("PENDING");
    }

    /** The last decision that could be made was a pass, from before there was a policy. */
    private Status frozenIfMergedOnAHost(long iid) {
        return tenant.inDatabase(tx -> {
            tx.sql().execute("savepoint unmerged");
            tx.sql()
                    .update(MERGE_REQUESTS)
                    .set(MERGE_REQUESTS.MERGED_AT, tx.now())
                    .where(MERGE_REQUESTS.IID.eq(iid))
                    .execute();
            MergeRequest merged =
                    MergeRequests.all(tx, MERGE_REQUESTS.IID.eq(iid)).get(0);
            tx.sql().execute("update projects set connected = true where id = ?", merged.projectKey());
            Project project = Namespaces.project(tx, merged.projectKey());
            tx.sql().execute("rollback to savepoint unmerged");
            return TestServer.bean(Freezer.class)
                    .freeze(tx, project, merged, /* reviewsChanged= */ false)
                    .decision()
                    .status();
        });
    }
}
