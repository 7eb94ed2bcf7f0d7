package dev.countersign.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import tools.jackson.databind.JsonNode;

/** Times two of the published queries over HTTP, beside a lookup of one row. docs/speed.md has the method. */
@Command(
        name = "ops/bench reads",
        description = "Measures how fast violations are served. Exits with 1 if a target is missed.")
public final class ReadBench extends Benchmark {
    private static final Duration WARMING_UP = Duration.ofSeconds(60);

    /** The quicker a query, the more often in a turn, or the lookup would stay cold and flatter the others. */
    private static final List<Integer> REPEATS = List.of(20, 5, 1);

    private static final Duration MEASURING = Duration.ofSeconds(15);
    private static final int BLOCKED_IN_EACH_PROJECT = 3;
    private static final String LOOKUP = "query($fullPath: ID!) { project(fullPath: $fullPath) { name } }";

    private static final String VIOLATIONS = """
        query($fullPath: ID!, $iid: String!) { project(fullPath: $fullPath) { mergeRequest(iid: $iid) {
          title decision { status stale } approvalsLeft
          approvalState { rules { name approvalsRequired approved eligibleApprovers { username } approvedBy { nodes { username } } } }
          policyViolations {
            violationsCount policies { name reportType status } newScanFinding { name severity reportType path } previousScanFinding { name severity }
            licenseScanning { license dependencies } anyMergeRequest { name commits } errors { error message } } } } }""";

    private static final String BLOCKED = """
        { group(fullPath: "acme") { mergeRequests(state: OPENED, decisionStatus: [PENDING, REJECTED, ERROR], first: 100) {
          count pageInfo { hasNextPage endCursor }
          nodes { iid project { fullPath } decision { status stale } policyViolations { violationsCount } } } } }""";

    @Mixin
    Size size;

    public static void main(String[] arguments) {
        new ReadBench().run(arguments);
    }

    @Override
    void measure() throws Exception {
        try (BenchServer server = BenchServer.start(data)) {
            say("Loading " + size.projects + " projects, and deciding their merge requests");
            Subject subject = Subject.create(server.operator(), server.database(), "read", size.projects);
            server.database()
                    .execute(
                            "delete from reviews where merge_request_id in (select id from merge_requests where iid <= "
                                    + BLOCKED_IN_EACH_PROJECT + ")");
            server.database()
                    .execute("update merge_requests set version = version + 1 where iid <= " + BLOCKED_IN_EACH_PROJECT);
            while (server.database().count("merge_requests where decided_version < version") > 0) {
                Thread.sleep(500);
            }
            server.database().rest();
            Round.check(
                    subject.owner().send(BLOCKED, Map.of()).findValue("count").asInt()
                            == size.projects * BLOCKED_IN_EACH_PROJECT,
                    "three in ten are blocked");

            say("Asking");
            var unused = medians(subject, WARMING_UP);
            List<Double> medians = medians(subject, MEASURING);
            System.out.printf(
                    "%n%,d open merge requests, %d cores%n%-24s %9.2f ms%n",
                    subject.mergeRequests(),
                    Runtime.getRuntime().availableProcessors(),
                    "A lookup of one row",
                    medians.get(0));
            print("Violations", medians.get(1), medians.get(0), 10);
            print("BlockedMergeRequests", medians.get(2), medians.get(0), 50);
        }
    }

    /** In milliseconds. The three take turns, so that the machine's moods fall on all alike. */
    private List<Double> medians(Subject subject, Duration time) throws Exception {
        List<String> documents = List.of(LOOKUP, VIOLATIONS, BLOCKED);
        List<List<Double>> times =
                documents.stream().<List<Double>>map(each -> new ArrayList<>()).toList();
        Random random = new Random(1);
        for (long end = System.nanoTime() + time.toNanos(); System.nanoTime() < end; ) {
            for (int i = 0; i < documents.size(); i++) {
                for (int repeat = 0; repeat < REPEATS.get(i); repeat++) {
                    Map<String, String> variables =
                            Map.of("fullPath", Estate.pathOf(random.nextInt(size.projects)), "iid", "1");
                    long start = System.nanoTime();
                    JsonNode answer = subject.owner().send(documents.get(i), variables);
                    times.get(i).add(millisSince(start));
                    Round.check(answer.valueStream().allMatch(JsonNode::isObject), "each query finds its object");
                }
            }
        }
        return times.stream().map(Benchmark::median).toList();
    }

    private void print(String name, double millis, double lookup, int target) {
        System.out.printf(
                "%-24s %9.2f ms %6.1f times, against %d: %s%n",
                name, millis, millis / lookup, target, verdict(millis <= target * lookup));
    }
}
