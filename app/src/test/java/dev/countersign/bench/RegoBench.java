package dev.countersign.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Status;
import dev.countersign.engine.rego.ApprovalInput;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.engine.rego.Reviewer;
import dev.countersign.rego.Opa;
import dev.countersign.rego.RegoCompiler;
import dev.countersign.rego.RegoLimits;
import dev.countersign.rego.RegoModule;
import dev.countersign.testing.RegoFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jooq.JSON;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Compares the time of a Rego decision with that of OPA's own server. docs/speed.md has the method. */
public final class RegoBench {
    private static final JsonMapper JSON = new JsonMapper();
    private static final List<String> POLICIES =
            List.of("two-approvals", "two-either-way", "task-allow-list", "director-or-both-teams", "private-workers");
    private static final List<String> TEAMS = List.of("Operations", "Security", "Director");
    private static final List<Integer> PLAN_SIZES = List.of(0, 200);
    private static final Duration WARM_UP = Duration.ofSeconds(20);
    private static final Duration MEASURE = Duration.ofSeconds(10);

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Case(RegoModule module, byte[] input, byte[] request) {}

    private interface Side {
        Object decide(Case one) throws IOException, RegoFailure;
    }

    private RegoBench() {}

    /** Takes the path of opa, and an empty folder. */
    public static void main(String[] arguments) throws IOException, InterruptedException, RegoFailure {
        List<String> policies =
                POLICIES.stream().map(name -> RegoFiles.example(name + ".rego")).toList();
        RegoCompiler compiler = new RegoCompiler(new Opa(arguments[0]));
        List<RegoModule> modules = new ArrayList<>();
        for (String policy : policies) {
            modules.add(new RegoModule(compiler.compile(policy.getBytes(UTF_8), PolicyLimits.DEFAULT)
                    .wasm()));
        }
        System.out.printf(
                "%d policies, %d cores, Java %d%n",
                policies.size(),
                Runtime.getRuntime().availableProcessors(),
                Runtime.version().feature());
        boolean met = true;
        try (OpaServer server = new OpaServer(arguments[0], policies, Path.of(arguments[1]))) {
            for (int changes : PLAN_SIZES) {
                met &= compare(cases(modules, changes), server);
            }
        }
        System.exit(met ? 0 : 1);
    }

    private static boolean compare(List<Case> cases, OpaServer server) throws IOException, RegoFailure {
        for (Case one : cases) {
            JsonNode theirs = JSON.readTree(server.send(one.request())).get("result");
            Status expected = !theirs.path("reject_with_note").isEmpty()
                    ? Status.REJECTED
                    : theirs.has("approve") ? Status.APPROVED : Status.PENDING;
            if (decide(one).status() != expected) {
                throw new IllegalStateException("opa says " + theirs + " of " + new String(one.input(), UTF_8));
            }
        }
        List<Side> sides = List.of(RegoBench::decide, one -> server.send(one.request()));
        time(cases, sides, WARM_UP);
        List<List<Long>> nanos = time(cases, sides, MEASURE);
        double ratio = micros(nanos.get(0), 50) / micros(nanos.get(1), 50);
        System.out.printf(
                "Inputs of %.1f KB: median %.0f us beside opa's %.0f us, ratio %.2f, target 0.5: %s. 90th percentile %.0f us beside %.0f us%n",
                cases.stream().mapToInt(one -> one.input().length).average().orElseThrow() / 1000,
                micros(nanos.get(0), 50),
                micros(nanos.get(1), 50),
                ratio,
                ratio <= 0.5 ? "met" : "MISSED",
                micros(nanos.get(0), 90),
                micros(nanos.get(1), 90));
        return ratio <= 0.5;
    }

    private static RegoResult decide(Case one) throws RegoFailure {
        return one.module().program(RegoLimits.DEFAULT).evaluate(one.input());
    }

    /** The sides take turns, so that both meet the same noise. */
    private static List<List<Long>> time(List<Case> cases, List<Side> sides, Duration length)
            throws IOException, RegoFailure {
        List<List<Long>> nanos = List.of(new ArrayList<>(), new ArrayList<>());
        for (long end = System.nanoTime() + length.toNanos(); System.nanoTime() < end; ) {
            for (int side = 0; side < sides.size(); side++) {
                for (Case one : cases) {
                    long start = System.nanoTime();
                    sides.get(side).decide(one);
                    nanos.get(side).add(System.nanoTime() - start);
                }
            }
        }
        return nanos;
    }

    private static double micros(List<Long> nanos, int percentile) {
        return nanos.stream().sorted().toList().get(nanos.size() * percentile / 100) / 1000.0;
    }

    private static List<Case> cases(List<RegoModule> modules, int changes) {
        List<Case> cases = new ArrayList<>();
        for (int reviews = 0; reviews < 4; reviews++) {
            for (boolean task : List.of(false, true)) {
                byte[] input = input(reviews, task, changes);
                for (int policy = 0; policy < modules.size(); policy++) {
                    cases.add(
                            new Case(modules.get(policy), input, OpaServer.request(policy, new String(input, UTF_8))));
                }
            }
        }
        return cases;
    }

    private static byte[] input(int reviews, boolean task, int changes) {
        Instant now = Instant.parse("2026-03-02T10:00:00.123456Z");
        String state = task ? "QUEUED" : "UNCONFIRMED";
        ObjectNode rest = JSON.createObjectNode();
        ObjectNode run = rest.putObject("run")
                .put("type", task ? "TASK" : "TRACKED")
                .put("state", state)
                .put("command", task ? "terraform taint db.main" : null)
                .put("triggered_by", "bo")
                .put("created_at", ApprovalInput.nanoseconds(now));
        run.putObject("commit")
                .put("author", "bo")
                .put("hash", "5f1c".repeat(10))
                .put("branch", "main");
        run.set("creator_session", new Reviewer("ci", "The pipeline", null, List.of()).session());
        ArrayNode planned = run.putArray("changes");
        for (int i = 0; i < changes; i++) {
            planned.addObject()
                    .put("action", "changed")
                    .put("phase", "plan")
                    .putObject("entity")
                    .put("address", "module.shop.server.web[" + i + "]")
                    .put("name", "web")
                    .put("type", "server")
                    .put("entity_vendor", "terraform")
                    .put("entity_type", "resource")
                    .putObject("data")
                    .putObject("values")
                    .put("size", i)
                    .put("image", "shop-2026-03")
                    .put("zone", "north-1a")
                    .put("public", false);
        }
        rest.putObject("stack").put("name", "live").putObject("worker_pool").put("public", task);
        List<ApprovalInput.Review> given = IntStream.range(0, reviews)
                .mapToObj(i -> new ApprovalInput.Review(
                        new Reviewer("user" + i, "User " + i, "developer", List.of(TEAMS.get(i))),
                        !task || i == 0,
                        state,
                        now,
                        "10.0.0." + i))
                .toList();
        return new ApprovalInput(given, List.of(), rest, now).json();
    }
}
