package dev.countersign.cli.ci;

import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "scan",
        description = "Send scan reports from a CI job, and say when its pipeline starts and ends.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = ScanUploadCommand.class)
public final class ScanCommand {
    enum Ending {
        SUCCESS,
        FAILED,
        CANCELED,
        BLOCKED
    }

    @Command(name = "start", description = "Say that a pipeline is running, so that the verdict waits for its end.")
    void start(@Mixin CiOptions options) {
        tell(options, "RUNNING");
    }

    @Command(
            name = "complete",
            description =
                    "Say that a pipeline has sent all its reports. With no pipeline, every one of the commit has.")
    void complete(
            @Mixin CiOptions options,
            @Option(
                            names = "--status",
                            paramLabel = "STATUS",
                            defaultValue = "success",
                            description =
                                    "How its scan jobs ended: success (the default), or failed, canceled or blocked, which need an approval.")
                    Ending status) {
        tell(options, status.name());
    }

    private static void tell(CiOptions options, String status) {
        Target target = options.target();
        options.server().updatePipeline(target, status);
        options.spec
                .commandLine()
                .getOut()
                .println((target.pipeline() == null ? "The pipelines" : "Pipeline " + target.pipeline()) + " of "
                        + target.project() + " at " + target.sha() + ": " + status.toLowerCase(Locale.ROOT));
    }
}
