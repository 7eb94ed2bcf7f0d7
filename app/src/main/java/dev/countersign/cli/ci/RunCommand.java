package dev.countersign.cli.ci;

import java.io.PrintWriter;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

@Command(
        name = "run",
        description = "Gate a deployment or a task from its pipeline.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = RunGateCommand.class)
public final class RunCommand {
    @Command(name = "finish", description = "End a run that was let through with --hold, so that the next can start.")
    void finish(
            @Mixin CiOptions options,
            @Parameters(paramLabel = "ID", description = "As \"run gate\" printed it.") String id,
            @Option(names = "--failed", description = "Say that the work failed.") boolean failed) {
        JsonNode run = options.server()
                .change("runFinish", Map.of("id", id, "failed", failed), "run { number state }")
                .path("run");
        options.spec
                .commandLine()
                .getOut()
                .println("Run " + run.path("number").asInt() + " is "
                        + run.path("state").asString() + ".");
    }

    @Command(name = "stop", description = "End a run whose pipeline has died, so that it holds back no other.")
    void stop(
            @Mixin CiOptions options,
            @Parameters(paramLabel = "ID", description = "As \"run gate\" printed it.") String id) {
        PrintWriter out = options.spec.commandLine().getOut();
        out.println(RunWatch.stop(options.server(), id, out));
    }
}
