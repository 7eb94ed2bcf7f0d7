package dev.countersign.bench;

import dev.countersign.cli.PolicyBotCases;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares the time of an evaluation with policy-bot's own. docs/speed.md has the method. */
@Command(
        name = "ops/bench policy-bot",
        description = "Measures one evaluation of a policy-bot file. Exits with 1 if the target is missed.")
public final class PolicyBotBench implements Callable<Integer> {
    private static final double THEIR_MEDIAN_MICROS = 11.3;
    /** What the calibration took on the machine where policy-bot was measured. */
    private static final double THEIR_CALIBRATION_SECONDS = 2.3;

    private static final int CALIBRATIONS_ON_EACH_SIDE = 3;

    @Parameters(
            arity = "0..1",
            paramLabel = "CASES",
            description =
                    "A file or folder of cases. Default: ../shared/cases/policy-bot/real.jsonl.gz, from the checkout.")
    Path cases;

    @Option(names = "--checkout", required = true, hidden = true)
    Path checkout;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new PolicyBotBench()).execute(arguments));
    }

    @Override
    public Integer call() throws InterruptedException, RunnerException {
        Path file = cases == null ? checkout.resolveSibling("shared/cases/policy-bot/real.jsonl.gz") : cases;
        if (!Files.exists(file)) {
            return wrongUse(file + " is not there. Name a file of policy-bot cases.");
        }
        int count = PolicyBotCases.readable(file).size();
        if (count == 0) {
            return wrongUse(file + " has no case with a readable policy-bot policy.");
        }
        try {
            return measure(file, count) ? 0 : 1;
        } catch (IOException e) {
            return wrongUse("The calibration needs python3: " + e.getMessage());
        }
    }

    private static boolean measure(Path file, int count) throws IOException, InterruptedException, RunnerException {
        System.err.println("Calibrating and measuring, for about a minute and a half.");
        List<Double> seconds = new ArrayList<>();
        calibrate(seconds);
        RunResult result = new Runner(new OptionsBuilder()
                        .include(PolicyBotEvaluation.class.getName())
                        .param("file", file.toAbsolutePath().toString())
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
        Statistics nanos = result.getPrimaryResult().getStatistics();
        calibrate(seconds);
        Collections.sort(seconds);
        double calibration = (seconds.get(CALIBRATIONS_ON_EACH_SIDE - 1) + seconds.get(CALIBRATIONS_ON_EACH_SIDE)) / 2;
        double theirs = THEIR_MEDIAN_MICROS * calibration / THEIR_CALIBRATION_SECONDS;
        double median = nanos.getPercentile(50) / 1000;
        boolean met = median <= theirs / 2;
        System.out.printf(
                "%d cases, %,d samples, %d cores, Java %s, %s%n",
                count,
                nanos.getN(),
                Runtime.getRuntime().availableProcessors(),
                Runtime.version().feature(),
                python("--version"));
        System.out.printf(
                "Calibration          %.2f s (%.2f to %.2f), against %.1f s%n",
                calibration, seconds.get(0), seconds.get(seconds.size() - 1), THEIR_CALIBRATION_SECONDS);
        System.out.printf("policy-bot, scaled   %.2f us%n", theirs);
        System.out.printf(
                "Median               %.2f us, target %.2f us: %s%n", median, theirs / 2, met ? "met" : "MISSED");
        System.out.printf("90th percentile      %.2f us%n", nanos.getPercentile(90) / 1000);
        System.out.printf(
                "Median of each JVM   %s us%n",
                result.getBenchmarkResults().stream()
                        .map(fork -> "%.2f"
                                .formatted(
                                        fork.getPrimaryResult().getStatistics().getPercentile(50) / 1000))
                        .collect(Collectors.joining(", ")));
        return met;
    }

    private static void calibrate(List<Double> seconds) throws IOException, InterruptedException {
        for (int i = 0; i < CALIBRATIONS_ON_EACH_SIDE; i++) {
            long start = System.nanoTime();
            python("-c", "sum(range(10**8))");
            seconds.add((System.nanoTime() - start) / 1e9);
        }
    }

    private static String python(String... arguments) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(Stream.concat(Stream.of("python3"), Stream.of(arguments))
                        .toList())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        if (process.waitFor() != 0) {
            throw new IOException(output);
        }
        return output;
    }

    private static int wrongUse(String message) {
        System.err.println(message);
        return 2;
    }
}
