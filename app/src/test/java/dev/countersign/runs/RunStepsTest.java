package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.StoredJson;
import dev.countersign.rego.Sanitized;
import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.Tenant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class RunStepsTest extends StackedProject {
    @Test
    void withNoPolicyWriteAccessTakesEachTypeToItsEnd() {
        assertThat(ana.isDenied("runOpen", opening("TRACKED", Map.of()))).isTrue();
        for (String type : List.of("PROPOSED", "TESTING")) {
            assertThat(step("runStart", open(type, Map.of()))).isEqualTo("FINISHED");
        }
        String destroy = open("DESTROY", Map.of());
        assertThat(standing(destroy)).isEqualTo("QUEUED SKIPPED");
        assertThat(cy.refusal("runReview", approve(destroy))).contains("No policy is attached");
        assertThat(refusal("runFinish", destroy)).contains("It can be reviewed, started or canceled.");
        assertThat(step("runStart", destroy)).isEqualTo("UNCONFIRMED");
        assertThat(step("runConfirm", destroy)).isEqualTo("DESTROYING");
        assertThat(bo.mutate("runFinish", Map.of("id", destroy, "failed", true), "run { number state }")
                        .get("run")
                        .toString())
                .isEqualTo("{\"number\":3,\"state\":\"FAILED\"}");
        bo.mutate("runFinish", Map.of("id", destroy, "failed", true));
        assertThat(refusal("runFinish", destroy)).contains("its state is FAILED");

        assertThat(bo.refusal("runOpen", opening("TASK", Map.of()))).contains("A task needs a command.");
        assertThat(bo.refusal("runOpen", opening("TRACKED", Map.of("command", "ls"))))
                .contains("Only a task");
        assertThat(bo.refusal("runOpen", opening("TRACKED", Map.of("stack", "other"))))
                .contains("has no stack \"other\"");
    }

    @Test
    void anUndecidedRunCanOnlyBeEndedAndEarlierStatesReviewsAreOlder() {
        gate(EVERY_STACK, "approve if count(input.reviews.current.approvals) > 0");
        String queued = open("TRACKED", Map.of());
        assertThat(refusal("runStart", queued)).startsWith("BLOCKED_BY_POLICY: gate: Needs approval by bo or cy.");
        assertThat(refusal("runDiscard", queued)).startsWith("CONFLICT");
        assertThat(step("runCancel", queued)).isEqualTo("CANCELED");
        assertThat(cy.refusal("runReview", approve(queued))).contains("its state is CANCELED");

        String run = open("TRACKED", Map.of());
        cy.mutate("runReview", reject(run));
        cy.mutate("runReview", approve(run));
        step("runStart", run);
        assertThat(refusal("runConfirm", run)).startsWith("BLOCKED_BY_POLICY");
        JsonNode reviews = input(run).get("reviews");
        assertThat(reviews.get("current").toString()).isEqualTo("{\"approvals\":[],\"rejections\":[]}");
        assertThat(reviews.at("/older/0/rejections")).isEmpty();
        assertThat(reviews.at("/older/0/approvals/0").toString())
                .contains(
                        "\"author\":\"cy\",\"state\":\"QUEUED\"",
                        "\"slug\":\"developer\"",
                        "\"remote_ip\":\"127.0.0.1\"");
        assertThat(step("runDiscard", run)).isEqualTo("DISCARDED");
    }

    @Test
    void aBlockingRunHoldsBackNewerOnesOfItsStack() {
        owner.mutate("stackCreate", stack(Map.of("name", "other")));
        open("PROPOSED", Map.of());
        String first = open("TRACKED", Map.of());
        String plan = open("PROPOSED", Map.of());
        String task = open("TASK", Map.of("command", "ls"));
        assertThat(refusal("runStart", plan)).isEqualTo("CONFLICT: It is held back by run 2, which is queued.");
        assertThat(step("runStart", open("TRACKED", Map.of("stack", "other")))).isEqualTo("UNCONFIRMED");

        step("runStart", first);
        assertThat(step("runStart", plan)).isEqualTo("FINISHED");
        step("runConfirm", first);
        assertThat(read(task, "heldBackBy { id }").findValue("id").asString()).isEqualTo(first);
        assertThat(refusal("runStart", task)).contains("which is applying");
        step("runFinish", first);
        assertThat(step("runStart", task)).isEqualTo("PERFORMING");
    }

    @Test
    void autoDeploySkipsTheConfirmationUnlessTheRunNeedsAReview() {
        gate(EVERY_STACK, ONE_TO_CONFIRM);
        owner.mutate("stackUpdate", stack(Map.of("autoDeploy", true)));
        String run = open("TRACKED", Map.of());
        assertThat(step("runStart", run)).isEqualTo("APPLYING");
        step("runFinish", run);

        assertThat(step("runStart", open("TRACKED", Map.of("needsReview", true))))
                .isEqualTo("UNCONFIRMED");
        String plan = open("PROPOSED", Map.of("needsReview", true));
        assertThat(step("runStart", plan)).isEqualTo("PENDING_REVIEW");
        assertThat(refusal("runConfirm", plan)).contains("It can be reviewed or discarded.");
        cy.mutate("runReview", approve(plan));
        assertThat(standing(plan)).isEqualTo("FINISHED APPROVED");
    }

    @Test
    void concurrentReviewsAreAllKeptAndAllCount() {
        gate(EVERY_STACK, "approve if count(input.reviews.current.approvals) == 6");
        List<Api> people = IntStream.range(0, 6)
                .mapToObj(n -> tenant.member("user" + n, SHOP, "developer"))
                .toList();
        ExecutorService threads = Executors.newFixedThreadPool(people.size());
        try {
            for (int round = 0; round < 5; round++) {
                String run = open("PROPOSED", Map.of());
                people.stream()
                        .map(person ->
                                CompletableFuture.runAsync(() -> person.mutate("runReview", approve(run)), threads))
                        .toList()
                        .forEach(CompletableFuture::join);

                JsonNode found = read(run, "decisionOwed reviews { count } decision { status }");
                assertThat(found.toString())
                        .isEqualTo(
                                "{\"decisionOwed\":false,\"reviews\":{\"count\":6},\"decision\":{\"status\":\"APPROVED\"}}");
            }
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void aRunOnWhichDecidingFailsGoesNoFurtherAndHoldsUpNoOther() {
        gate(EVERY_STACK, "approve := false");
        String damaged = open("PROPOSED", Map.of());
        String whole = open("PROPOSED", Map.of());
        tenant.inDatabase(tx -> tx.sql()
                .update(RUNS)
                .set(RUNS.CHANGES, StoredJson.pack("damaged"))
                .where(RUNS.NUMBER.eq(1))
                .execute());

        gate(EVERY_STACK, "approve := true");

        assertThat(standing(whole)).isEqualTo("QUEUED APPROVED");
        assertThat(read(damaged, "decisionOwed decision { status }").toString())
                .isEqualTo("{\"decisionOwed\":true,\"decision\":{\"status\":\"PENDING\"}}");
        Tenant.soon()
                .until(() -> tenant.inDatabase(tx -> new RunGauges().read(tx).anyMatch(gauge -> gauge.value() == 1)));
    }

    @Test
    void anApprovalLastsOnlyAsLongAsItsGrounds() {
        gate(EVERY_STACK, ONE_TO_CONFIRM);
        String run = unconfirmed();
        cy.mutate("runReview", approve(run));
        owner.mutate("userBlock", Map.of("username", "cy"));
        owner.mutate("userUnblock", Map.of("username", "cy"));
        assertThat(refusal("runConfirm", run)).startsWith("BLOCKED_BY_POLICY");
        assertThat(standing(run)).startsWith("UNCONFIRMED PENDING");
        assertThat(read(run, "decision { policies { nodes { notCounted } } }").toString())
                .contains("cy has been blocked since approving");

        Api dee = tenant.member("dee", SHOP, "developer");
        dee.mutate("runReview", approve(run));
        owner.mutate("memberUpdate", Map.of("fullPath", SHOP, "username", "dee", "role", "reporter"));
        assertThat(refusal("runConfirm", run)).startsWith("BLOCKED_BY_POLICY");

        gate(EVERY_STACK, "reject := true");
        assertThat(standing(run)).isEqualTo("FAILED REJECTED gate: Rejected.");
    }

    @Test
    void onePersonReviewsOnceUnderAllTheirNamesAndARejectionOutlivesAMembership() {
        gate(EVERY_STACK, "approve if count(input.reviews.current.approvals) > 1");
        Api twin = tenant.member("cy2", SHOP, "developer");
        Api dee = tenant.member("dee", SHOP, "developer");
        String run = open("TRACKED", Map.of("commit", Map.of("sha", "c1", "author", "cy2")));
        dee.mutate("runReview", reject(run));
        cy.mutate("runReview", approve(run));
        twin.mutate("runReview", approve(run));
        owner.mutate("memberRemove", Map.of("fullPath", SHOP, "username", "dee"));
        owner.mutate("userMerge", Map.of("username", "cy2", "into", "cy"));

        assertThat(standing(run)).startsWith("QUEUED PENDING");
        assertThat(input(run).findValuesAsString("author")).containsExactly("cy", "dee", "cy");
    }

    @Test
    void aPolicyReadsThePlanSetsFlagsAndMayOnlyWarn() {
        gate(EVERY_STACK + ", enforcement_type: warn", """
                flag contains change.entity.address if {
                    some change in input.run.changes
                    change.action == "deleted"
                    change.entity.data.values.size == 9007199254740993
                }
                flag contains "queued" if input.run.state == "QUEUED"
                reset_flag contains "queued" if input.run.state != "QUEUED"
                reject := true
                """);
        Map<String, ?> change = Map.of(
                "action",
                "DELETED",
                "address",
                "db.main",
                "type",
                "db",
                "data",
                Map.of("values", Map.of("size", 9007199254740993L)));
        String run = open("TRACKED", Map.of("changes", List.of(change), "flags", List.of("own")));
        assertThat(Api.texts(read(run, "flags").get("flags"))).containsExactly("db.main", "own", "queued");
        step("runStart", run);

        assertThat(Api.texts(read(run, "flags").get("flags"))).containsExactly("db.main", "own");
        assertThat(Api.texts(input(run).at("/run/flags"))).containsExactly("own");
        assertThat(read(run, "changes { nodes { data } } decision { policies { nodes { summary } } }")
                        .toString())
                .contains("9007199254740993", "It only warns.");
        assertThat(step("runConfirm", run)).isEqualTo("APPLYING");
    }

    @Test
    void markingAValueAsSensitiveDoesNotHideItFromSanitized() {
        gate(EVERY_STACK, "reject if input.run.changes[_].entity.data.values.cidr == sanitized(\"0.0.0.0/0\")");
        for (String cidr : List.of("0.0.0.0/0", Sanitized.of("0.0.0.0/0"))) {
            String run = open(
                    "TRACKED",
                    Map.of(
                            "changes",
                            List.of(Map.of(
                                    "action",
                                    "ADDED",
                                    "address",
                                    "a",
                                    "type",
                                    "b",
                                    "data",
                                    Map.of("values", Map.of("cidr", cidr))))));

            assertThat(standing(run)).startsWith("FAILED REJECTED");
            assertThat(read(run, "changes { nodes { data } }").findValue("cidr").asString())
                    .isIn("0.0.0.0/0", "(sensitive)");
        }
    }

    @Test
    void thoseWhoHadAHandInARunGoByTheirUsernames() {
        gate(EVERY_STACK, "approve := false");
        JsonNode run = input(open("TRACKED", Map.of("triggeredBy", "CY", "commit", Map.of("sha", "c1"))))
                .get("run");

        assertThat(List.of(
                        run.at("/commit/author").asString(),
                        run.get("triggered_by").asString()))
                .containsExactly("bo", "cy");
    }

    @Test
    void theSameRequestOpensOneRun() {
        Map<String, ?> fields = Map.of(
                "requestKey",
                "job-1",
                "changes",
                List.of(Map.of("action", "ADDED", "address", "a", "type", "b", "data", Map.of("n", 1.5))));
        assertThat(open("TRACKED", fields)).isEqualTo(open("TRACKED", fields));
        assertThat(bo.refusal("runOpen", opening("DESTROY", fields))).contains("Run 1 was opened with this requestKey");
        assertThat(cy.refusal("runOpen", opening("TRACKED", fields))).startsWith("CONFLICT");
    }

    @Test
    void aPolicyThatCannotBeReadBlocks() {
        RegoFiles.provideOpa();
        JsonNode written = owner.mutate(
                "policyFileUpdate",
                RegoFiles.file(POLICIES, "new.rego", "package spacelift\napprove := true"),
                "policyFile { warnings { message } }");
        assertThat(written.findValue("message").asString()).contains("does not list \"new.rego\"");
        assertThat(refusal("runStart", open("PROPOSED", Map.of()))).contains("applies_to: runs");
        change(Map.of());
        assertThat(outcomes()).containsExactly("new.rego ERROR");

        tenant.project("security/empty");
        tenant.link("acme", "security/empty");
        assertThat(refusal("runStart", open("PROPOSED", Map.of()))).contains("security/empty has no");
    }
}
