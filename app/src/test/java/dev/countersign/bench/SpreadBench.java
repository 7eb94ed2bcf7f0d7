package dev.countersign.bench;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Starts the server in this process, on an empty folder, and measures it through its API. docs/speed.md has the method. */
@Command(
        name = "ops/bench spread",
        description = "Measures how fast a policy change spreads. Exits with 1 if a target is missed.")
public final class SpreadBench extends Benchmark {
    private static final int SMALLEST = 100;
    private static final int WARM_UP_ROUNDS = 2;

    @Mixin
    Size size;

    public static void main(String[] arguments) {
        new SpreadBench().run(arguments);
    }

    @Override
    void measure() throws Exception {
        if (size.projects < 10 * SMALLEST) {
            throw new CommandLine.ParameterException(
                    new CommandLine(this),
                    "--projects must be at least " + 10 * SMALLEST + ", so that a tenth has every division.");
        }
        try (BenchServer server = BenchServer.start(data)) {
            measure(server.operator(), server.database());
        }
    }

    private void measure(Client operator, Database database) throws Exception {
        say("Loading a neighbour, and a tenth of the size");
        Subject neighbour = Subject.create(operator, database, "neighbour", SMALLEST);
        Subject small = Subject.create(operator, database, "tenth", size.projects / 10);
        // Code that is not compiled yet would slow the tenth, and so flatter the comparison.
        for (int i = 0; i < WARM_UP_ROUNDS; i++) {
            say("Warmed up in " + Report.millis(Round.run(small, neighbour).stored()));
            Round.undo(small);
        }
        say("Measuring the tenth");
        Round tenth = Round.run(small, neighbour);

        say("Loading " + size.projects + " projects, and deciding their merge requests");
        Subject large = Subject.create(operator, database, "full", size.projects);
        database.rest();
        say("Measuring the floors");
        Floors floors = Floors.measure(large);
        say("Measuring the full size");
        Round full = Round.run(large, neighbour);
        say("Every result was checked");

        System.out.printf(
                "%n%,d projects, %,d open merge requests, %d cores, a heap of %d MB, Java %s, PostgreSQL %s%n",
                size.projects,
                large.mergeRequests(),
                Runtime.getRuntime().availableProcessors(),
                Runtime.getRuntime().maxMemory() >> 20,
                Runtime.version().feature(),
                database.value(String.class, "show server_version"));
        new Report(this).print(full, tenth, floors);
    }
}
