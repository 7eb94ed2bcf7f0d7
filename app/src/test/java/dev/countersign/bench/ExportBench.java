package dev.countersign.bench;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.stream.Collectors.toSet;

import com.sun.management.GarbageCollectorMXBean;
import com.sun.management.GcInfo;
import dev.countersign.evidence.format.Heading;
import dev.countersign.evidence.format.Signatures;
import dev.countersign.evidence.format.Verifier;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Actor;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.context.ConfigurableApplicationContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Exports and verifies many merges, with the server and the verifier in one small heap. docs/speed.md has the method. */
@Command(
        name = "ops/bench export",
        description = "Exports the evidence of many merges. Exits with 1 if that does not fit the heap.")
public final class ExportBench extends Benchmark {
    private static final int BATCH = 100;

    @Mixin
    Size size;

    public static void main(String[] arguments) {
        new ExportBench().run(arguments);
    }

    @Override
    void measure() throws Exception {
        try (BenchServer server = BenchServer.start(data)) {
            say("Loading " + size.projects + " projects, and deciding their merge requests");
            Subject subject = Subject.create(server.operator(), server.database(), "merged", size.projects);
            say("Merging them");
            mergeAll(server.context(), subject);
            server.database().rest();
            System.out.printf(
                    "%n%,d merges, %d cores, a heap of %d MB%n",
                    subject.mergeRequests(),
                    Runtime.getRuntime().availableProcessors(),
                    Runtime.getRuntime().maxMemory() >> 20);
            System.out.printf("%-28s %10s %10s %22s%n", "", "time", "size", "most heap after a GC");
            Path key = download(subject, "/public-key", "key.pem");
            measure("Nothing, for comparison", () -> {
                System.gc();
                return key;
            });
            Path export = measure("Export as JSON Lines", () -> download(subject, "?group=acme", "export.jsonl"));
            Path sheet = measure("Export as CSV", () -> download(subject, "?group=acme&format=csv", "export.csv"));
            try (Stream<String> rows = Files.lines(sheet)) {
                Round.check(
                        rows.filter(row -> row.contains(",MERGE,")).count() == subject.mergeRequests(),
                        "the CSV has every merge");
            }
            measure("Verify, replaying each", () -> {
                Verifier.Result result = Verifier.verify(
                        export, Signatures.fromPem(Files.readString(key)).orElseThrow(), null, System.err::println);
                Round.check(
                        result.faults() == 0 && result.records().get(Heading.Kind.MERGE) == subject.mergeRequests(),
                        "every merge is verified");
                return export;
            });
        }
    }

    /** Through the code that a reported merge takes, many to a transaction. */
    private static void mergeAll(ConfigurableApplicationContext server, Subject subject) throws Exception {
        Transactions transactions = server.getBean(Transactions.class);
        Actor system = Actor.system(subject.key());
        subject.database().execute("update merge_requests set state = 'MERGED', merged_at = now()");
        subject.database().rest();
        List<UUID> keys = transactions.read(
                system,
                tx -> tx.sql()
                        .select(MERGE_REQUESTS.ID)
                        .from(MERGE_REQUESTS)
                        .orderBy(MERGE_REQUESTS.ID)
                        .fetch(MERGE_REQUESTS.ID));
        IntStream.range(0, (keys.size() + BATCH - 1) / BATCH)
                .parallel()
                .forEach(batch -> transactions.writeAndForget(system, tx -> {
                    for (MergeRequest merged : MergeRequests.all(
                            tx,
                            SqlArrays.among(
                                    MERGE_REQUESTS.ID,
                                    keys.subList(batch * BATCH, Math.min(keys.size(), (batch + 1) * BATCH))))) {
                        tx.publish(new MergeRequests.Changed(
                                tx, Namespaces.project(tx, merged.projectKey()), merged, /* justMerged= */ false));
                    }
                }));
    }

    private Path download(Subject subject, String query, String file) throws IOException, InterruptedException {
        HttpResponse<Path> answer = HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(subject.owner().endpoint().resolve("/api/v1/evidence" + query))
                                .version(HttpClient.Version.HTTP_1_1)
                                .header(
                                        "Authorization",
                                        "Bearer " + subject.owner().token())
                                .build(),
                        HttpResponse.BodyHandlers.ofFile(data.resolve(file)));
        Round.check(answer.statusCode() == 200, "the export is served");
        return answer.body();
    }

    private static Path measure(String what, Callable<Path> work) throws Exception {
        System.gc();
        AtomicLong most = new AtomicLong();
        Runnable look = () -> most.accumulateAndGet(heapAfterLastCollection(), Math::max);
        ScheduledExecutorService watcher = Executors.newSingleThreadScheduledExecutor();
        Future<?> watching = watcher.scheduleAtFixedRate(look, 0, 20, TimeUnit.MILLISECONDS);
        long start = System.nanoTime();
        Path file = work.call();
        Duration time = Duration.ofNanos(System.nanoTime() - start);
        watching.cancel(false);
        watcher.shutdown();
        look.run();
        System.out.printf(
                "%-28s %10s %,7d MB %,19d MB%n", what, Report.millis(time), Files.size(file) >> 20, most.get() >> 20);
        return file;
    }

    private static long heapAfterLastCollection() {
        Set<String> heap = ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .map(MemoryPoolMXBean::getName)
                .collect(toSet());
        return ManagementFactory.getPlatformMXBeans(GarbageCollectorMXBean.class).stream()
                .flatMap(collector -> Stream.ofNullable(collector.getLastGcInfo()))
                .max(Comparator.comparingLong(GcInfo::getEndTime))
                .map(last -> heap.stream()
                        .mapToLong(
                                pool -> last.getMemoryUsageAfterGc().get(pool).getUsed())
                        .sum())
                .orElse(0L);
    }
}
