package dev.countersign.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** What every benchmark's command has. docs/speed.md has the methods. */
abstract class Benchmark implements Callable<Integer> {
    /** For those that load an organization. */
    static final class Size {
        @Option(names = "--projects", description = "Projects, with ten merge requests each. Default: 10000.")
        int projects = 10_000;
    }

    @Option(names = "--data-dir", required = true, hidden = true)
    Path data;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final long start = System.nanoTime();
    private boolean allMet = true;

    abstract void measure() throws Exception;

    final void run(String[] arguments) {
        System.exit(new CommandLine(this).execute(arguments));
    }

    @Override
    public final Integer call() throws Exception {
        measure();
        return allMet ? 0 : 1;
    }

    /** Returns the word to print. */
    final String verdict(boolean met) {
        allMet &= met;
        return met ? "met" : "MISSED";
    }

    final void say(String step) {
        System.err.printf("%4d s  %s%n", (System.nanoTime() - start) / 1_000_000_000, step);
    }

    static double median(List<Double> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }

    static double millisSince(long nanos) {
        return (System.nanoTime() - nanos) / 1e6;
    }
}
