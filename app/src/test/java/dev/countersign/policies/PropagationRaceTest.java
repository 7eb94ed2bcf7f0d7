package dev.countersign.policies;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PropagationRaceTest extends GovernedProject {
    private static final int ROUNDS = 6;

    private final ExecutorService threads = Executors.newFixedThreadPool(2);

    @AfterEach
    void stopThreads() {
        threads.shutdown();
    }

    private String ungovernedProject(int round) {
        tenant.group("race" + round);
        tenant.project("race" + round + "/p");
        return "race" + round + "/p";
    }

    /** Runs the other while a link's transaction is open, with all its rows written. */
    private <T> Future<T> duringLink(String project, Callable<T> other, Consumer<Future<T>> beforeCommit) {
        Actor system = tenant.inDatabase(Tx::actor);
        return TestServer.bean(Transactions.class).restructure(system, tx -> {
            PolicyConfigurations.link(tx, Namespaces.find(tx, project).orElseThrow(), (Project)
                    Namespaces.find(tx, POLICIES).orElseThrow());
            Future<T> result = threads.submit(other);
            beforeCommit.accept(result);
            return result;
        });
    }

    private void awaitLockWaiter(Future<?> other) {
        Tenant.soon()
                .until(() -> other.isDone()
                        || tenant.<Boolean>inDatabase(tx -> tx.sql()
                                .fetch("select 1 from pg_locks where locktype = 'advisory' and not granted")
                                .isNotEmpty()));
    }

    @Test
    void aMergeRequestThatIsOpenedAndDecidedBeforeTheLinkCommitsIsDecidedAgain() throws Exception {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        String project = ungovernedProject(0);
        tenant.protect(project, "main");

        Future<String> meanwhile = duringLink(
                project,
                () -> {
                    tenant.report(project, 1, "bo", "c1");
                    return tenant.status(project, 1);
                },
                status -> Tenant.soon().until(status::isDone));

        assertThat(meanwhile.get()).isEqualTo("SKIPPED");
        assertThat(tenant.status(project, 1)).isEqualTo("PENDING");
    }

    @Test
    void unprotectingWaitsForALinkThatIsUnderWayAndIsThenRefused() throws Exception {
        policies(policy("gate", ANY_CHANGE, APPSEC, "approval_settings: {block_branch_modification: true}"));
        String project = ungovernedProject(0);
        String rule = tenant.protect(project, "main");
        tenant.report(project, 1, "bo", "c1");

        Future<String> refusal =
                duringLink(project, () -> owner.refusal("branchRuleDelete", Map.of("id", rule)), this::awaitLockWaiter);

        assertThat(refusal.get()).startsWith("BLOCKED_BY_POLICY");
        assertThat(tenant.status(project, 1)).isEqualTo("PENDING");
    }

    @Test
    void inWhateverOrderTheyComeTheDecisionFitsWhatWasCommitted() throws Exception {
        policies(policy("gate", ANY_CHANGE, APPSEC, "approval_settings: {block_branch_modification: true}"));
        String policyProject = tenant.projectId(POLICIES);
        for (int round = 0; round < ROUNDS; round++) {
            String project = ungovernedProject(round);
            String rule = tenant.protect(project, "main");
            List<Callable<Api.Response>> racers = new ArrayList<>(List.of(
                    () -> owner.attempt("branchRuleDelete", Map.of("id", rule), ""),
                    () -> owner.attempt(
                            "securityPolicyProjectAssign",
                            Map.of("fullPath", project, "securityPolicyProjectId", policyProject),
                            "")));
            Collections.rotate(racers, round);
            List<Future<Api.Response>> answers =
                    racers.stream().map(threads::submit).toList();
            tenant.report(project, 1, "bo", "c1");
            for (Future<Api.Response> answer : answers) {
                Api.data(answer.get());
            }

            boolean unprotected =
                    answers.get(round % 2).get().json().findValue("errors").isEmpty();
            JsonNode decision = tenant.decided(project, 1).get("decision");
            assertThat(decision.findValuesAsString("name")).containsExactly("gate");
            assertThat(decision.get("status").asString()).isEqualTo(unprotected ? "SKIPPED" : "PENDING");
        }
    }
}
