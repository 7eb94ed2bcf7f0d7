package dev.countersign.cli;

import dev.countersign.cli.ci.CheckCommand;
import dev.countersign.cli.ci.ConnectCommand;
import dev.countersign.cli.ci.PreviewCommand;
import dev.countersign.cli.ci.ReleaseCommand;
import dev.countersign.cli.ci.RunCommand;
import dev.countersign.cli.ci.ScanCommand;
import dev.countersign.cli.ci.ServerException;
import dev.countersign.cli.ci.SimulateCommand;
import dev.countersign.cli.ci.WaiveCommand;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The root of the command line. */
@Command(
        name = "countersign",
        description = "Decides whether a change may merge, and says why.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            ServeCommand.class,
            MigrateCommand.class,
            ConnectCommand.class,
            ReleaseCommand.class,
            ScanCommand.class,
            CheckCommand.class,
            RunCommand.class,
            PreviewCommand.class,
            SimulateCommand.class,
            WaiveCommand.class,
            ValidateCommand.class,
            EvaluateCommand.class,
            TestCommand.class,
            VerifyCommand.class,
            CompletionCommand.class,
            ReportCommand.class
        },
        exitCodeListHeading = "Exit codes:%n",
        exitCodeList = {"0:valid or passing", "1:invalid, blocked or failing", "2:wrong use"})
public final class CountersignCommand {
    static final int PASSED = 0;
    static final int FAILED = 1;
    static final int WRONG_USE = 2;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help and exit.")
    boolean help;

    private CountersignCommand() {}

    /** Returns the exit code. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        int code = new CommandLine(new CountersignCommand())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((exception, command, parsed) -> {
                    if (!(exception instanceof UnusableInputException || exception instanceof ServerException)) {
                        throw exception;
                    }
                    err.println(exception.getMessage());
                    return exception instanceof ServerException ? FAILED : WRONG_USE;
                })
                .execute(args);
        out.flush();
        err.flush();
        return code;
    }
}
