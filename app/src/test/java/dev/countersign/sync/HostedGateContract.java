package dev.countersign.sync;

import static dev.countersign.hosts.HostStatus.State.PENDING;
import static dev.countersign.hosts.HostStatus.State.SUCCESS;
import static dev.countersign.testing.Tenant.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.scans.PipelineStatus;
import dev.countersign.scans.Pipelines;
import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What the whole server does on every fake host: gating, counting its calls, and outliving the host's faults. */
abstract class HostedGateContract<H extends FakeHost> extends FakeOrganization<H> {
    /** The headers with which the host would send this. */
    protected abstract String[] signed(String event, String id, byte[] body, String secret);

    /** The folder of its public deliveries. */
    protected abstract String corpus();

    /** Whether the call is made once in each reading of a merge request, whole or not. */
    protected abstract boolean readsReviews(FakeServer.Exchange call);

    /** Those that change something. A query over POST does not. */
    protected final List<FakeServer.Exchange> writes() {
        return calls().stream()
                .filter(call -> !call.isRead() && !call.path().endsWith("/graphql"))
                .toList();
    }

    @Test
    void aGroupsPolicyBlocksUntilTheRightPersonApprovesThePresentHead() {
        govern(policy(Samples.ANY_CHANGE, STRICT));
        assertThat(shop.push(bo, "main", Map.of("direct", "x"))).isEmpty();
        long number = open("topic");
        expect(number, PENDING, "1 approval from ana");
        assertThat(shop.merge(number, cy)).isFalse();
        assertThat(tenant.owner()
                        .mutate(
                                "mergeRequestRequestReviews",
                                Map.of("projectPath", SHOP, "iid", "" + number),
                                "requested")
                        .toString())
                .contains("ana");
        assertThat(shop.requestedReviewers(number)).containsExactly("ana");
        assertThat(tenant.owner()
                        .refusal(
                                "mergeRequestRequestReviews",
                                Map.of("projectPath", SHOP, "iid", "" + number, "usernames", List.of("cy"))))
                .contains("No approval is awaited from \"cy\"");

        shop.approve(number, cy);
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");
        shop.push(bo, "topic", Map.of("more", "x"));
        expect(number, PENDING, "1 approval from ana");
        assertThat(shop.comments(number)).singleElement().asString().contains("`ana` approved before the latest push");

        shop.unapprove(number, ana);
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");
        assertThat(shop.merge(number, cy)).isTrue();
        rest();
        assertThat(project("gateBypasses { count } mergeRequests(state: MERGED) { count }")
                        .findValuesAsString("count"))
                .containsExactly("0", "1");
    }

    @Test
    void observingWritesOnlyWebhooksAndAReleaseTakesTheGateAwayAgain() {
        policies.push(bo, "main", Map.of(Tenant.POLICY_PATH, Samples.file(policy(Samples.ANY_CHANGE))));
        connection = work.connect(host.connection());
        work.importFrom(connection, Map.of("namespace", "acme"));
        tenant.owner()
                .mutate(
                        "securityPolicyProjectAssign",
                        Map.of(
                                "fullPath",
                                "acme",
                                "securityPolicyProjectId",
                                tenant.projectId("acme/policies"),
                                "mode",
                                "OBSERVE"));
        long number = open("topic");
        rest();
        assertThat(tenant.status(SHOP, number)).isEqualTo("PENDING");
        assertThat(writes())
                .extracting(FakeServer.Exchange::path)
                .allMatch(path -> path.matches(".*/(hooks?(/.*)?|access_tokens)"));

        tenant.owner().mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "ENFORCE"));
        expect(number, PENDING, "1 approval");
        assertThat(shop.merge(number, cy)).isFalse();

        tenant.owner()
                .mutate(
                        "hostConnectionRelease",
                        Map.of("id", connection.at("/hostConnection/id").asString(), "confirm", true));
        rest();
        JsonNode release = connection("release { state leftovers { nodes { place } } }");
        assertThat(release.findValue("state").asString()).isEqualTo("FINISHED");
        assertThat(release.findValuesAsString("place")).doesNotContain(SHOP, "acme/policies");
        assertThat(shop.merge(number, cy)).isTrue();
        assertThat(shop.push(bo, "main", Map.of("direct", "x"))).isPresent();
    }

    @Test
    void aChangeOfThePolicyFileIsPreviewedInItsComment() {
        govern(policy(Samples.ANY_CHANGE));
        long waiting = open("topic");
        policies.push(bo, "looser", Map.of(Tenant.POLICY_PATH, Samples.file()));

        long proposal = policies.open(bo, "looser", "main");

        soon().untilAsserted(() -> assertThat(policies.comments(proposal))
                .singleElement()
                .asString()
                .contains("leave a policy's scope:** 2", "- `acme/shop!" + waiting + "`: `gate` no longer blocks it."));
        expect(waiting, PENDING, "1 approval");
    }

    @Test
    void aReviewCostsTwoReadsACommentNoneAndAnUnchangedVerdictNoWrite() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");

        host.server().forget();
        shop.comment(number, cy, "Looks fine");
        rest();
        assertThat(calls()).isEmpty();

        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");
        assertThat(calls()).filteredOn(FakeServer.Exchange::isRead).hasSize(2);
        assertThat(writes()).as("the status and the comment").hasSize(2);
        assertThat(calls()).hasSize(4);

        host.server().forget();
        shop.approve(number, cy);
        rest();
        assertThat(calls()).hasSize(2).allMatch(FakeServer.Exchange::isRead);

        shop.retitle(number, "Another title");
        poll();
        host.server().forget();
        poll();
        assertThat(tenant.read(SHOP, number, "title").get("title").asString()).isEqualTo("Another title");
        assertThat(writes()).isEmpty();
        assertThat(calls())
                .as("a quiet poll is conditional")
                .filteredOn(call -> call.isRead() && call.status() == 200)
                .isEmpty();
    }

    @Test
    void aBurstOfFiftyEventsIsReadAtMostThreeTimes() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");
        int before = connection("deliveries { count }").findValue("count").asInt();

        TestServer.advanceClock(Duration.ofSeconds(1));
        host.server().forget();
        // One by one, so that each could be read before the next arrives.
        TestServer.inOneInstant(() -> IntStream.rangeClosed(1, 50).forEach(i -> {
            shop.retitle(number, "Title " + i);
            host.webhooks().await();
        }));
        rest();

        assertThat(connection("deliveries { count }").findValue("count").asInt())
                .isEqualTo(before + 50);
        assertThat(calls()).filteredOn(this::readsReviews).hasSizeBetween(1, 3);
        assertThat(writes()).isEmpty();
        assertThat(tenant.read(SHOP, number, "title").get("title").asString()).isEqualTo("Title 50");
    }

    @Test
    void pollingHealsWhatNoWebhookAnnouncedAndRepairsDrift() {
        govern(policy(Samples.ANY_CHANGE));
        host.webhooks().lose(true);
        long number = open("topic");
        shop.approve(number, ana);
        FakeHost.Repo later = host.repository("acme", "later", bo);
        poll();
        expect(number, SUCCESS, "satisfied");
        assertThat(later.push(bo, "main", Map.of("direct", "x"))).isEmpty();

        host.leaveTeam("acme", "appsec", ana);
        shop.unprotect("main");
        String pushed = shop.push(bo, "main", Map.of("direct", "x")).orElseThrow();
        poll();

        expect(number, PENDING, "too few people");
        assertThat(shop.push(bo, "main", Map.of("direct", "y"))).isEmpty();
        assertThat(shop.merge(number, cy)).isFalse();
        assertThat(project("gateBypasses { nodes { kind sha } }")
                        .findValue("nodes")
                        .toString())
                .isEqualTo("[{\"kind\":\"PUSH\",\"sha\":\"%s\"}]", pushed);
        assertThat(tenant.audit()).contains("host.drift");
    }

    @Test
    void aHostThatIsDownOrARevokedCredentialShowsAndLosesNothing() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");
        awaitHealth("HEALTHY");

        host.server().interfere(request -> FakeServer.Response.empty(503));
        shop.approve(number, ana);
        awaitHealth("UNREACHABLE");
        assertThat(connection("health { message since retryAt }").toString())
                .contains("answered 503")
                .doesNotContain("null");
        assertThat(tenant.mergeCheck(SHOP, number, shop.head(number))
                        .get("allowed")
                        .asBoolean())
                .isFalse();
        host.server().behave();
        expect(number, SUCCESS, "satisfied");
        awaitHealth("HEALTHY");

        Map<String, Object> renewed = new HashMap<>(host.revokeCredential());
        shop.unapprove(number, ana);
        work.pollWithoutWaiting();
        awaitHealth("CREDENTIAL_REJECTED");
        renewed.put("id", connection.at("/hostConnection/id").asString());
        tenant.owner().mutate("hostConnectionUpdate", renewed);
        expect(number, PENDING, "1 approval");
        awaitHealth("HEALTHY");
        assertThat(Export.of(tenant.owner(), "group=" + SHOP).headings("UNENFORCED"))
                .filteredOn(gap -> gap.at("/details/host").isString())
                .as("the start and the end of each outage")
                .extracting(gap -> gap.has("until"))
                .containsExactly(false, true, false, true);
        assertThat(tenant.audit())
                .filteredOn(action -> action.matches("host_connection.(outage|recover)"))
                .hasSize(4);
    }

    @Test
    void afterRetryAfterNoCallIsMadeUntilItHasPassed() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");

        host.server().forget();
        host.server().interfere(request -> FakeServer.Response.empty(429).with("Retry-After", 600));
        shop.approve(number, ana);
        awaitHealth("RATE_LIMITED");
        host.server().behave();
        // A client that is opened anew has nothing but the database to go by, like one on another replica.
        assertThat(tenant.owner()
                        .refusal("mergeRequestRequestReviews", Map.of("projectPath", SHOP, "iid", "" + number)))
                .contains("rate limit is spent");
        assertThat(calls()).extracting(FakeServer.Exchange::status).containsExactly(429);

        TestServer.advanceClock(Duration.ofSeconds(602));
        expect(number, SUCCESS, "satisfied");
        awaitHealth("HEALTHY");
    }

    @Test
    void deliveriesAreListedOnceAndCanBeReplayed() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        shop.retitle(number, "Announced");
        rest();
        JsonNode delivery = connection("deliveries(outcome: ROUTED) { nodes { id deliveryId summary } }")
                .findValue("nodes")
                .valueStream()
                .filter(each -> each.get("summary").asString().equals("Merge request " + number + " of acme/shop."))
                .findFirst()
                .orElseThrow();
        host.webhooks().lose(true);
        shop.retitle(number, "Unannounced");

        int before = connection("deliveries { count }").findValue("count").asInt();
        byte[] body = "{}".getBytes(UTF_8);
        assertThat(deliver(signed("ping", delivery.get("deliveryId").asString(), body, secret()), body))
                .isEqualTo(202);
        assertThat(deliver(signed("ping", "new", body, secret() + "x"), body)).isEqualTo(401);
        assertThat(connection("deliveries { count }").findValue("count").asInt())
                .isEqualTo(before);

        assertThat(tenant.owner()
                        .mutate(
                                "webhookDeliveryReplay",
                                Map.of("id", delivery.get("id").asString()),
                                "delivery { replayedAt }")
                        .at("/delivery/replayedAt")
                        .isString())
                .isTrue();
        rest();
        assertThat(tenant.read(SHOP, number, "title").get("title").asString()).isEqualTo("Unannounced");
    }

    /** What each one means is asserted beside the adapter. Here none may be refused, or a host would switch its hook off. */
    @Test
    void everyPublicDeliveryIsAccepted() throws IOException {
        Path folder = Programs.checkout().resolveSibling("shared/corpus/webhooks/" + corpus());
        assumeTrue(Files.isDirectory(folder), "No public deliveries beside the checkout");
        connection = work.connect(host.connection());
        List<String[]> sources = Files.readAllLines(folder.resolve("SOURCES.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .toList();

        for (String[] source : sources) {
            byte[] body = Files.readAllBytes(folder.resolve(source[0]));
            assertThat(deliver(
                            signed(source[1].substring(source[1].indexOf(": ") + 2), source[0], body, secret()), body))
                    .as(source[0])
                    .isEqualTo(202);
        }

        assertThat(connection("deliveries { nodes { outcome } }").findValuesAsString("outcome"))
                .hasSameSizeAs(sources)
                .containsOnly("IGNORED", "UNKNOWN_TARGET");
    }

    @Test
    void aJobsTokenIsGoodOnlyForItsRepositoryAndCommit() {
        govern(policy(Samples.NEW_CRITICAL));
        String base = shop.tip("main");
        FakeHost.Run onMain = shop.runOnBranch("main");
        job(onMain).uploadOk(SHOP, base, Samples.sast("Old"));
        onMain.finish(true, Map.of());
        long number = open("topic");
        String head = shop.head(number);
        FakeHost.Run run = shop.runOnMergeRequest(number);
        Api job = job(run);

        assertThat(job.upload("project=acme/shop&branch=main&sha=" + base, Samples.sast("New"))
                        .error())
                .contains("good only for commit " + head);
        assertThat(job.upload("project=acme/policies&sha=" + head, Samples.sast())
                        .status())
                .isEqualTo(404);
        assertThat(job.upload("project=acme/shop&replace=true&sha=" + head, Samples.sast())
                        .status())
                .isEqualTo(403);
        assertThat(job.graphql(Map.of("query", "{ project(fullPath: \"acme/shop\") { id } }"))
                        .text())
                .doesNotContain("gid:");
        String audience = connection.at("/hostConnection/ciAudience").asString();
        assertThat(Stream.of(
                        run.token("countersign:" + UUID.randomUUID(), TestServer.now()),
                        run.token(audience, TestServer.now().minus(Duration.ofDays(1))),
                        new MockProvider().token("job", audience, TestServer.now(), Map.of())))
                .allMatch(token -> new Api(TestServer.url(), token)
                                .upload("project=acme/shop&sha=" + head, Samples.sast())
                                .status()
                        == 401);

        job.uploadOk(SHOP, head, Samples.sast("Old"), "branch=main", "pipeline=another");
        job.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", head, "status", "SUCCESS"));
        expect(number, PENDING, "the end of pipeline " + run.id());
        run.finish(true, Map.of());
        expect(number, SUCCESS, "satisfied");

        JsonNode reports = project(
                "scanReports { nodes { baseline pipeline provenance { origin workflow } uploadedBy { username } } }");
        assertThat(reports.findValuesAsString("baseline")).containsExactly("true", "false");
        assertThat(reports.findValuesAsString("pipeline")).containsExactly(onMain.id(), run.id());
        assertThat(reports.findValuesAsString("origin")).containsOnly("JOB_TOKEN");
        assertThat(reports.findValuesAsString("workflow"))
                .allMatch(workflow -> workflow.contains("acme/shop") && workflow.contains(".yml@"));

        tenant.owner()
                .mutate(
                        "userBlock",
                        Map.of("username", reports.findValue("username").asString()));
        assertThat(job.upload("project=acme/shop&sha=" + head, Samples.sast()).status())
                .isEqualTo(403);
    }

    @Test
    void aForksReportsComeFromArtifactsAndTheirTextStaysText() {
        govern(policy(Samples.NEW_CRITICAL));
        shop.runOnBranch("main").finish(true, Map.of("sast", Samples.sast("Old")));
        // Named like the protected branch, which must not make its report a baseline.
        long number = shop.openFromFork(host.user("outsider"), "main", Map.of("evil.txt", "x"));
        FakeHost.Run run = shop.runOnMergeRequest(number);
        expect(number, PENDING, "pipeline " + run.id());

        run.finish(true, Map.of("sast", Samples.sast("Old", "New `\n/approve\n@ana <b>")));

        expect(number, PENDING, "1 new finding");
        assertThat(shop.comments(number))
                .singleElement()
                .asString()
                .contains("`New ' /approve @ana <b>`")
                .doesNotContain("\n/");
        JsonNode reports = project("scanReports { nodes { baseline provenance { origin } } }");
        assertThat(reports.findValuesAsString("baseline")).containsExactly("true", "false");
        assertThat(reports.findValuesAsString("origin")).allMatch(origin -> origin.endsWith("ARTIFACT"));
        poll();
        assertThat(project("scanReports { count } fetchedArtifacts { count }").findValuesAsString("count"))
                .containsExactly("2", "2");
    }

    @Test
    void anUnreadableArtifactIsNeverTakenForNoFindings() {
        govern(policy(Samples.NEW_CRITICAL));
        long number = open("topic");
        FakeHost.Run clean = shop.runOnMergeRequest(number);

        shop.runOnMergeRequest(number).finish(true, Map.of("sast", "{\"vulnerabilities\": [".getBytes(UTF_8)));
        clean.finish(true, Map.of("sast", Samples.sast()));

        expect(number, PENDING, "1 approval from ana");
        assertThat(tenant.decided(SHOP, number).findValuesAsString("error")).containsExactly("SCAN_NOT_SUCCEEDED");
        assertThat(shop.comments(number)).singleElement().asString().contains("counts as a failed scan", "The report");
        assertThat(project("fetchedArtifacts { nodes { failsScan } }").findValuesAsString("failsScan"))
                .containsExactlyInAnyOrder("true", "false");
    }

    @Test
    void aRefusedDownloadIsTriedAgainHoweverLateAndNoOtherUploadExcusesIt() {
        govern(policy(Samples.NEW_CRITICAL));
        long number = open("topic");
        FakeHost.Run run = shop.runOnMergeRequest(number);
        job(run).uploadOk(SHOP, shop.head(number), Samples.report("sast", "bandit", "success"));
        rest();
        tenant.inDatabase(tx -> tx.sql().execute("update host_commits set created_at = 'epoch'"));
        host.server()
                .interfere(request -> request.path().matches(".*/(zip|jobs/[0-9]+/artifacts.*)")
                        ? FakeServer.Response.json(403, Map.of("message", "Forbidden"))
                        : null);

        run.finish(true, Map.of("sast", Samples.sast()));
        expect(number, PENDING, "1 approval from ana");

        host.server().behave();
        poll();
        expect(number, SUCCESS, "satisfied");
    }

    @Test
    void aJobsWordForAFailureOutlastsItsSiblingsAndItsRunButNotARerun() {
        govern(policy(Samples.NEW_CRITICAL));
        long number = open("topic");
        String head = shop.head(number);
        FakeHost.Run run = shop.runOnMergeRequest(number);
        for (String status : List.of("FAILED", "RUNNING", "SUCCESS")) {
            job(run).mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", head, "status", status));
        }
        run.finish(true, Map.of("sast", Samples.sast()));
        rest();
        poll();
        expect(number, PENDING, "1 approval from ana");

        // The fakes cannot start a run again, so this stands for the reading that sees it.
        tenant.inDatabase(tx -> {
            Project project = (Project) Namespaces.find(tx, SHOP).orElseThrow();
            Pipelines.follow(
                    tx,
                    project,
                    head,
                    Map.of(run.id(), PipelineStatus.RUNNING),
                    Users.require(tx, "root").key());
            return project;
        });
        poll();
        expect(number, SUCCESS, "satisfied");
    }

    @Test
    void aFailedRunOfTheDefaultBranchResolvesNothing() {
        govern(policy(Samples.NEW_CRITICAL));
        shop.runOnBranch("main").finish(true, Map.of("sast", Samples.sast("Old")));
        long number = open("topic");
        shop.runOnMergeRequest(number).finish(true, Map.of("sast", Samples.sast("Old")));
        expect(number, SUCCESS, "satisfied");
        assertThat(shop.merge(number, cy)).isTrue();
        rest();

        shop.runOnBranch("main").finish(false, Map.of("sast", Samples.sast()));
        rest();

        assertThat(project("scanReports { count } vulnerabilities { nodes { state } }")
                        .toString())
                .contains("\"count\":3", "DETECTED")
                .doesNotContain("RESOLVED");
    }

    @Test
    void aRunOfAMergeRequestFromAProtectedBranchCounts() {
        shop.push(bo, "develop", Map.of("d", "x"));
        govern(policy(Samples.NEW_CRITICAL.replace("branch_type: protected", "branches: [main, develop]")));
        shop.runOnBranch("develop").finish(true, Map.of("sast", Samples.sast()));
        long number = shop.open(bo, "develop", "main");

        FakeHost.Run run = shop.runOnMergeRequest(number);
        job(run).uploadOk(SHOP, shop.head(number), Samples.report("sast", "bandit", "success", "Uploaded"));
        run.finish(true, Map.of("sast", Samples.report("sast", "codeql", "success", "Fetched")));

        expect(number, PENDING, "2 new findings");
        assertThat(project("scanReports { nodes { baseline } }").findValuesAsString("baseline"))
                .containsExactlyInAnyOrder("true", "false", "false");
    }

    private String secret() {
        return connection.get("webhookSecret").asString();
    }

    private int deliver(String[] headers, byte[] body) {
        return new Api(URI.create(connection.at("/hostConnection/webhookUrl").asString()), null)
                .post("", body, headers)
                .status();
    }
}
