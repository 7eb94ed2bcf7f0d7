package dev.countersign.bench;

import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Starts the server in this process, on an empty folder, and measures it through its API. docs/speed.md has the method. */
@Command(
        name = "ops/bench",
        description = "Measures how fast a policy change spreads. Exits with 1 if a target is missed.",
        footer = "For the time of one evaluation, see ops/bench policy-bot --help.")
public final class Bench implements Callable<Integer> {
    private static final int SMALLEST = 100;
    private static final int WARM_UP_ROUNDS = 2;

    @Option(names = "--projects", description = "Projects, with ten open merge requests each. Default: 10000.")
    int projects = 10_000;

    @Option(names = "--data-dir", required = true, hidden = true)
    Path data;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final long start = System.nanoTime();

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Bench()).execute(arguments));
    }

    @Override
    public Integer call() throws Exception {
        if (projects < 10 * SMALLEST) {
            System.err.println(
                    "--projects must be at least " + 10 * SMALLEST + ", so that a tenth has every division.");
            return 2;
        }
        try (BenchServer server = BenchServer.start(data)) {
            return measure(server.operator(), server.database()) ? 0 : 1;
        }
    }

    private boolean measure(Client operator, Database database) throws Exception {
        say("Loading a neighbour, and a tenth of the size");
        Subject neighbour = Subject.create(operator, database, "neighbour", SMALLEST);
        Subject small = Subject.create(operator, database, "tenth", projects / 10);
        // Code that is not compiled yet would slow the tenth, and so flatter the comparison.
        for (int i = 0; i < WARM_UP_ROUNDS; i++) {
            say("Warmed up in " + Report.millis(Round.run(small, neighbour).stored()));
            Round.undo(small);
        }
        say("Measuring the tenth");
        Round tenth = Round.run(small, neighbour);

        say("Loading " + projects + " projects, and deciding their merge requests");
        Subject large = Subject.create(operator, database, "full", projects);
        database.rest();
        say("Measuring the floors");
        Floors floors = Floors.measure(large);
        say("Measuring the full size");
        Round full = Round.run(large, neighbour);
        say("Every result was checked");

        System.out.printf(
                "%n%,d projects, %,d open merge requests, %d cores, a heap of %d MB, Java %s, PostgreSQL %s%n",
                projects,
                large.mergeRequests(),
                Runtime.getRuntime().availableProcessors(),
                Runtime.getRuntime().maxMemory() >> 20,
                Runtime.version().feature(),
                database.value(String.class, "show server_version"));
        return Report.print(full, tenth, floors);
    }

    private void say(String step) {
        System.err.printf("%4d s  %s%n", (System.nanoTime() - start) / 1_000_000_000, step);
    }
}
