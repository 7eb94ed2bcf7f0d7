package dev.countersign.bench;

import dev.countersign.testing.Api;
import dev.countersign.testing.Ports;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
        name = "ops/bench start",
        description = "Measures the start of the demo, its memory, and validate. Exits with 1 if a target is missed.")
public final class StartBench extends Benchmark {
    private static final String LINE = "%-44s %8s %10s  %s%n";

    private record Start(double millis, long residentMegabytes, long databaseMegabytes) {}

    public static void main(String[] arguments) {
        new StartBench().run(arguments);
    }

    @Override
    void measure() throws Exception {
        Programs.require("opa");
        double bare =
                timeOf(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "--version");
        double validate = timeOf("ops/countersign", "validate", "app/src/test/resources/policies/every-key.yml");
        Start first = serve();
        List<Start> later = List.of(serve(), serve(), serve());
        double again = median(later.stream().map(Start::millis).toList());
        long resident = Stream.concat(Stream.of(first), later.stream())
                .mapToLong(Start::residentMegabytes)
                .max()
                .orElseThrow();

        System.out.printf("%n" + LINE, "", "measured", "target", "");
        System.out.printf(LINE, "java --version, for comparison", seconds(bare), "", "");
        System.out.printf(LINE, "validate", seconds(validate), "1 s", verdict(validate <= 1000));
        System.out.printf(LINE, "Ready with the demo", seconds(again), "10 s", verdict(again <= 10_000));
        System.out.printf(
                LINE,
                "The same on an empty data folder",
                seconds(first.millis()),
                "10 s",
                verdict(first.millis() <= 10_000));
        System.out.printf(
                LINE, "The server's peak resident memory", resident + " MB", "500 MB", verdict(resident < 500));
        System.out.printf(LINE, "The embedded PostgreSQL's, beside it", first.databaseMegabytes() + " MB", "", "");
    }

    private static String seconds(double millis) {
        return String.format(Locale.ROOT, "%.2f s", millis / 1000);
    }

    /** The median of five, after one that may have had to build. */
    private static double timeOf(String... command) {
        List<Double> times = new ArrayList<>();
        for (int run = 0; run < 6; run++) {
            long start = System.nanoTime();
            Run.of(new ProcessBuilder(command)).output();
            times.add(millisSince(start));
        }
        return median(times.subList(1, times.size()));
    }

    /** Until the demo's link is printed. The memory is read after the printed query has been asked. */
    private Start serve() throws Exception {
        ProcessBuilder command = new ProcessBuilder("ops/run", "--demo").redirectErrorStream(true);
        int port = Ports.free();
        command.environment()
                .putAll(Map.of("COUNTERSIGN_DATA_DIR", data.toString(), "SERVER_PORT", String.valueOf(port)));
        long start = System.nanoTime();
        Process server = command.start();
        try (BufferedReader output = server.inputReader()) {
            String token = output.lines()
                    .filter(line -> line.startsWith("Owner's token: "))
                    .findFirst()
                    .orElseThrow()
                    .replaceAll(".* ", "");
            double millis = millisSince(start);
            Api owner = new Api(URI.create("http://127.0.0.1:" + port), token);
            Round.check(owner.get("/actuator/health/readiness").status() == 200, "it is ready");
            owner.query(
                    "{ project(fullPath: \"acme/shop\") { mergeRequest(iid: \"1\") { policyViolations { violationsCount } } } }");
            Thread.sleep(3000);
            ProcessHandle postgres = ProcessHandle.of(
                            Long.parseLong(Files.readAllLines(data.resolve("postgres/postmaster.pid"))
                                    .get(0)))
                    .orElseThrow();
            // Its processes share most of their pages, so each counts its share.
            long database = Stream.concat(Stream.of(postgres), postgres.children())
                    .mapToLong(process -> kilobytes(process, "smaps_rollup", "Pss:"))
                    .sum();
            Start measured = new Start(millis, kilobytes(server.toHandle(), "status", "VmHWM:") >> 10, database >> 10);
            server.toHandle().destroy();
            server.waitFor();
            return measured;
        } finally {
            server.destroy();
        }
    }

    private static long kilobytes(ProcessHandle process, String file, String label) {
        try (Stream<String> lines = Files.lines(Path.of("/proc", String.valueOf(process.pid()), file))) {
            return lines.filter(line -> line.startsWith(label))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
