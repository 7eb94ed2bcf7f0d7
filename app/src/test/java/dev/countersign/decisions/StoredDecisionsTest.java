package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.db.tables.records.DecisionsRecord;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.StoredJson;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class StoredDecisionsTest extends GovernedProject {
    private List<DecisionsRecord> stored() {
        return tenant.inDatabase(
                tx -> tx.sql().selectFrom(DECISIONS).orderBy(DECISIONS.ID).fetch());
    }

    private List<Evaluation> evaluateNow() {
        return tenant.inDatabase(
                tx -> TestServer.bean(Evaluator.class).evaluate(tx, MergeRequests.all(tx, DSL.noCondition())));
    }

    @Test
    void anOlderEvaluationNeverReplacesANewerOne() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        List<Evaluation> beforeThePolicyChanged = evaluateNow();
        policies(policy("gate", ANY_CHANGE, "user_approvers: [cy]"));
        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        List<Evaluation> beforeTheApprovalWasTakenBack = evaluateNow();
        cy.mutate("mergeRequestUnapprove", Map.of("projectPath", SHOP, "iid", "1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        for (List<Evaluation> late : List.of(beforeThePolicyChanged, beforeTheApprovalWasTakenBack)) {
            assertThat(late.get(0).decision().status()).isEqualTo(Status.APPROVED);
            assertThat(tenant.<Integer>inDatabase(tx -> Decisions.store(tx, late)))
                    .isZero();
        }
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void aDecisionIsStoredOnlyWhenItDiffers() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.decided(SHOP, 1);

        tenant.member("ed", "acme", "guest");
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.mergeCheck(SHOP, 1, "c1");
        tenant.decided(SHOP, 1);

        assertThat(stored()).hasSize(1);
    }

    @Test
    void everyDecisionReplaysFromWhatWasStoredWithIt() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.decided(SHOP, 1);
        owner.uploadOk(SHOP, "base", Samples.sast("Old"));
        bo.uploadOk(SHOP, "c1", Samples.sast("Old", "Injection"));
        tenant.decided(SHOP, 1);
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        tenant.decided(SHOP, 1);
        owner.mutate("userDelete", Map.of("username", "ana"));
        policies();
        tenant.decided(SHOP, 1);

        assertThat(stored())
                .extracting(DecisionsRecord::getStatus)
                .containsSubsequence("PENDING", "PENDING", "APPROVED", "SKIPPED");
        for (DecisionsRecord row : stored()) {
            Decision replayed = tenant.inDatabase(tx -> StoredJson.unpack(row.getInputs(), DecisionInputs.class)
                    .replay(new StoredMaterials(
                            tx, TestServer.bean(PolicyTexts.class), TestServer.bean(RegoModules.class))));
            assertThat(replayed).isEqualTo(StoredJson.unpack(row.getTree(), Decision.class));
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void racingUploadsReviewsAndPolicyChangesEndAsAFreshEvaluationWould(CapturedOutput log) throws Exception {
        policies();
        List<Callable<Object>> events = new ArrayList<>();
        for (int i = 1; i <= 12; i++) {
            int iid = i;
            String[] findings = iid % 2 == 0 ? new String[] {"Injection"} : new String[0];
            events.add(Executors.callable(() -> {
                tenant.report(SHOP, iid, "bo", "c" + iid);
                cy.mutate("mergeRequestApprove", approval(iid, "c" + iid));
            }));
            events.add(Executors.callable(() -> bo.uploadOk(SHOP, "c" + iid, Samples.sast(findings))));
            events.add(Executors.callable(() -> policies(policy("findings " + iid, NEW_CRITICAL, APPSEC))));
            events.add(Executors.callable(() -> owner.uploadOk(SHOP, "base", Samples.sast("Old " + iid))));
        }
        ExecutorService threads = Executors.newFixedThreadPool(6);
        try {
            for (Future<Object> done : threads.invokeAll(events)) {
                done.get();
            }
        } finally {
            threads.shutdown();
        }

        for (int iid = 1; iid <= 12; iid++) {
            assertThat(tenant.status(SHOP, iid)).as("!%d", iid).isEqualTo(iid % 2 == 0 ? "PENDING" : "APPROVED");
        }
        assertThat(log).doesNotContain("deadlock");
        for (Evaluation fresh : evaluateNow()) {
            UUID key = fresh.mergeRequest().key();
            assertThat(tenant.inDatabase(tx -> Decisions.latest(tx, List.of(key)))
                            .get(key)
                            .tree())
                    .isEqualTo(fresh.decision());
        }
    }
}
