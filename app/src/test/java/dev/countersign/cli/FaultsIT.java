package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.GiteaImport;
import dev.countersign.testing.Ports;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Redis;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Socket;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Two servers on one PostgreSQL and one Redis gate a real Gitea while each part fails in turn. They never poll, so only
 * acknowledged webhooks can bring a status up to date.
 */
class FaultsIT {
    private static final String MAIN = "countersign: main";

    @TempDir
    Path folder;

    private final Gitea gitea = Gitea.shared();
    private final Gitea.User bot = gitea.user("countersign");
    private final Gitea.User ana = gitea.user("ana");
    private final Gitea.User bo = gitea.user("bo");
    private final String org = gitea.organization(bot, "acme");
    private final List<Integer> ports = List.of(Ports.free(), Ports.free());
    private final List<Integer> metricsPorts = List.of(Ports.free(), Ports.free());
    private final ServerProcess[] servers = new ServerProcess[2];
    private final List<ServerProcess> everStarted = new ArrayList<>();
    private final List<Pull> pulls = new ArrayList<>();
    private final Set<String> approved = ConcurrentHashMap.newKeySet();
    private final List<String> wrongPasses = new CopyOnWriteArrayList<>();
    private final Random random = new Random(12);
    private Map<String, String> settings;
    private Repo shop;
    private String token;

    @AfterEach
    void stopTheServers() {
        everStarted.forEach(ServerProcess::kill);
    }

    @Test
    void nothingAcknowledgedIsLostAndNothingUnapprovedPasses() throws IOException {
        gitea.team(org, "developers", "write", ana, bo);
        shop = gitea.repository(org, "shop");
        try (var database = new ExternalDatabase(folder);
                var redis = new Redis(folder);
                var webhooks = new UnrulyWebhooks(ports);
                var host = new AilingHost(
                        gitea,
                        sha -> Stream.of(sha)
                                .filter(Predicate.not(approved::contains))
                                .forEach(wrongPasses::add))) {
            database.migrate();
            redis.start();
            settings = database.settings();
            settings.putAll(Map.of(
                    "COUNTERSIGN_PUBLIC_URL", webhooks.url().toString(),
                    "COUNTERSIGN_OUTBOUND_ALLOW", "loopback",
                    "COUNTERSIGN_REDIS_URL", redis.settings().url(),
                    "COUNTERSIGN_POLL_INTERVAL", "1d",
                    "COUNTERSIGN_SWEEP_INTERVAL", "1s",
                    "COUNTERSIGN_METRICS_INTERVAL", "2s",
                    "COUNTERSIGN_LOG_FORMAT", "json",
                    // So that a dead server's jobs are taken over after 6 seconds, and not 20.
                    "DB_SCHEDULER_HEARTBEAT_INTERVAL", "1500ms"));
            start(0, /* workers= */ true);
            start(1, /* workers= */ true);
            Stream.of(servers).forEach(ServerProcess::ready);
            govern(host.url());
            host.alwaysFailing = ".*/pulls/1";
            shop.commit(bo, "doomed", "doomed.txt", "x");
            shop.open(bo, "doomed", "main");

            for (AilingHost.Ailment ailment : AilingHost.Ailment.values()) {
                host.ailment = ailment;
                work(webhooks, host);
            }
            // In the middle of a slow call, and for good: it comes back as a replica that only serves requests.
            servers[0].kill();
            host.ailment = AilingHost.Ailment.NONE;
            start(0, /* workers= */ false);
            act();
            database.close();
            act();
            database.start();
            act();
            redis.kill();
            act();
            servers[0].ready();
            servers[1].kill();
            start(1, /* workers= */ true);
            act();
            redis.start();
            servers[1].ready();

            patiently().untilAsserted(() -> {
                assertThat(webhooks.isIdle()).isTrue();
                pulls.forEach(this::assertSettled);
            });
            assertThat(wrongPasses).isEmpty();
            assertThat(approved).isNotEmpty();
            assertThat(database.column("select external_id from webhook_deliveries"))
                    .containsAll(webhooks.acknowledged)
                    .doesNotHaveDuplicates();
            assertThat(owner(0).query("{ hostConnections { nodes { errors } } }")
                            .toString())
                    .contains("500", "/pulls/1");
            assertAChangeOnOneReplicaReachesASubscriberOfTheOther();
            assertTheMetricsAndTheLogTellOfIt();
            assertThat(wrongPasses).isEmpty();
        }
    }

    private void start(int index, boolean workers) throws IOException {
        Map<String, String> own = new HashMap<>(settings);
        own.putAll(Map.of(
                "SERVER_PORT",
                ports.get(index).toString(),
                "COUNTERSIGN_METRICS_PORT",
                metricsPorts.get(index).toString(),
                "COUNTERSIGN_RUN_WORKERS",
                String.valueOf(workers)));
        servers[index] = ServerProcess.starting(folder, own);
        everStarted.add(servers[index]);
    }

    private Api at(int port, String bearer) {
        return new Api(URI.create("http://127.0.0.1:" + port), bearer);
    }

    private Api owner(int server) {
        return at(ports.get(server), token);
    }

    private void govern(URI host) {
        token = at(ports.get(0), settings.get("COUNTERSIGN_OPERATOR_TOKEN"))
                .mutate(
                        "organizationCreate",
                        Map.of("slug", "acme", "name", "Acme", "ownerUsername", "root"),
                        "ownerToken")
                .get("ownerToken")
                .asString();
        owner(0).mutate("groupCreate", Map.of("path", "acme"));
        GiteaImport.govern(
                owner(1),
                host,
                gitea.oauthToken(bot, "write:repository", "write:issue", "write:organization", "read:user"),
                org,
                Samples.policy(
                        "gate",
                        Samples.ANY_CHANGE,
                        "user_approvers: [" + ana.login() + "]",
                        "approval_settings: {remove_approvals_with_new_commit: true}"));
        patiently().until(() -> shop.protections().containsKey("main"));
    }

    /** Until the host has been called under its present ailment. */
    private void work(UnrulyWebhooks webhooks, AilingHost host) {
        act();
        patiently().until(() -> webhooks.isIdle() && host.calls.getOrDefault(host.ailment, 0) > 0);
    }

    /** Opens a merge request, approves one, and pushes to one. */
    private void act() {
        String branch = "topic-" + pulls.size();
        shop.commit(bo, branch, branch + ".txt", "first");
        pulls.add(shop.open(bo, branch, "main"));
        Pull reviewed = pulls.get(random.nextInt(pulls.size()));
        approve(reviewed);
        int pushed = random.nextInt(pulls.size());
        String sha = shop.commit(bo, "topic-" + pushed, "more.txt", "version " + pulls.size());
        patiently().until(() -> pulls.get(pushed).head().equals(sha));
    }

    private void approve(Pull pull) {
        approved.add(pull.head());
        pull.approve(ana);
    }

    private void assertSettled(Pull pull) {
        String head = pull.head();
        boolean passes = approved.contains(head);
        assertThat(shop.statuses(head))
                .as("statuses of %s", pull.number())
                .hasEntrySatisfying(
                        MAIN,
                        status -> assertThat(status.state())
                                .as("status of %s", pull.number())
                                .isEqualTo(passes ? "success" : "pending"));
        assertThat(read(pull, "mergeCheck(sha: \"" + head + "\") { allowed }")
                        .findValue("allowed")
                        .asBoolean())
                .isEqualTo(passes);
        assertThat(pull.comments())
                .singleElement()
                .satisfies(comment -> assertThat(comment.body())
                        .contains(
                                head.substring(0, 10), passes ? "every policy is satisfied" : "cannot be merged yet"));
    }

    private JsonNode read(Pull pull, String selection) {
        return owner(0).query("{ project(fullPath: \"%s\") { mergeRequest(iid: \"%d\") { %s } } }"
                .formatted(shop.fullName(), pull.number(), selection));
    }

    private void assertAChangeOnOneReplicaReachesASubscriberOfTheOther() {
        Pull waiting = pulls.stream()
                .filter(pull -> !approved.contains(pull.head()))
                .findFirst()
                .orElseThrow();
        patiently()
                .until(() -> Stream.of(servers)
                        .map(ServerProcess::output)
                        .allMatch(log -> log.lastIndexOf("Subscriptions hear of other")
                                > log.lastIndexOf("so subscriptions hear late")));
        try (Socket socket = Socket.subscribe(
                owner(0),
                "subscription { mergeRequestDecision(id: \""
                        + read(waiting, "id").findValue("id").asString() + "\") { decision { status } } }")) {
            assertThat(socket.next()).contains("PENDING");
            approve(waiting);
            assertThat(socket.next()).contains("APPROVED");
        }
        patiently().untilAsserted(() -> assertSettled(waiting));
    }

    private void assertTheMetricsAndTheLogTellOfIt() throws IOException {
        Api metrics = at(metricsPorts.get(1), null);
        patiently()
                .untilAsserted(() -> assertThat(metrics.get("/metrics").text())
                        .contains(
                                "countersign_set_aside{backlog=\"host_merge_requests\"} 1.0",
                                "countersign_host_calls_seconds_count{answer=\"2xx\",host=\"Gitea\"}")
                        .containsPattern("countersign_event_to_status_seconds_count [1-9]")
                        .doesNotContain(org));
        assertThat(at(metricsPorts.get(0), null).get("/metrics").text())
                .as("a replica without workers")
                .doesNotContain("countersign_host_calls");
        assertThat(owner(1).get("/metrics").status()).isEqualTo(404);
        assertThat(owner(0).get("/actuator/health").status()).isEqualTo(200);

        String served = metrics.get("/metrics").text();
        for (String file : List.of("alerts.yml", "dashboard.json")) {
            assertThat(Pattern.compile("\\b(countersign|logback|hikaricp|http_server)_\\w+")
                            .matcher(Files.readString(Programs.checkout()
                                    .resolve("ops/monitoring")
                                    .resolve(file)))
                            .results()
                            .map(MatchResult::group))
                    // Gitea reports no budget, and no job need have failed.
                    .filteredOn(name -> !name.matches("countersign_(host_budget_used_max|job_failures_total)"))
                    .allSatisfy(name -> assertThat(served).containsPattern("(?m)^" + name + "[{ ]"));
        }

        assertThat(servers[1].output().lines().map(JsonMapper.shared()::readTree))
                .anySatisfy(line -> {
                    assertThat(line.path("organization").asString("")).hasSize(36);
                    assertThat(line.path("merge_request").asString("")).startsWith(shop.fullName() + "!");
                    assertThat(line.path("verdict").asString("")).isEqualTo("approved");
                    assertThat(line.path("reason").asString("")).contains(ana.login());
                });
    }

    /** Work that has failed a few times waits for up to a minute. */
    private static ConditionFactory patiently() {
        return Tenant.soon().atMost(Duration.ofMinutes(3)).pollInterval(Duration.ofMillis(400));
    }
}
