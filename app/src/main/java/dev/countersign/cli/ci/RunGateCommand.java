package dev.countersign.cli.ci;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.runs.RunType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.node.ObjectNode;

@Command(name = "gate", description = "Open a run, and wait until it is approved. Exits 0 only then.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class RunGateCommand implements Callable<Integer> {
    @Mixin
    CiOptions options;

    @Option(names = "--stack", required = true, paramLabel = "NAME", description = "The deployment target.")
    String stack;

    @Option(
            names = "--type",
            paramLabel = "TYPE",
            description = "tracked, proposed, task, testing or destroy. Default: task with --command, else tracked.")
    @Nullable
    RunType type;

    @Option(
            names = "--plan",
            paramLabel = "FILE",
            description = "What \"terraform show -json PLANFILE\" printed; - for standard input.")
    @Nullable
    Path plan;

    @Option(names = "--command", paramLabel = "TEXT", description = "What a task is to run.")
    @Nullable
    String command;

    @Option(names = "--branch", paramLabel = "NAME", description = "The commit's branch. Default: the job's.")
    @Nullable
    String branch;

    @Option(
            names = "--author",
            paramLabel = "LOGIN",
            description = "The commit's author. Default: whoever set the job off.")
    @Nullable
    String author;

    @Option(names = "--message", paramLabel = "TEXT", description = "The commit's message.")
    String message = "";

    @Option(
            names = "--metadata",
            paramLabel = "TEXT",
            description = "For policies, in run.user_provided_metadata. May be repeated.")
    List<String> metadata = new ArrayList<>();

    @Option(
            names = "--runner-image",
            paramLabel = "NAME",
            description = "For policies, in run.runtime_config, like the next three.")
    String runnerImage = "";

    @Option(names = "--before-init", paramLabel = "COMMAND", description = "May be repeated.")
    List<String> beforeInit = new ArrayList<>();

    @Option(names = "--project-root", paramLabel = "FOLDER")
    String projectRoot = "";

    @Option(names = "--terraform-version", paramLabel = "VERSION")
    @Nullable
    String terraformVersion;

    @Option(
            names = "--needs-review",
            description = "Wait for a review after the start, also under auto-deploy or as a proposed run.")
    boolean needsReview;

    @Option(names = "--hold", description = "Leave the approved run holding its stack, until \"run finish\".")
    boolean hold;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            defaultValue = "1h",
            description = "How long to wait, such as 90s or 10m. Default: 1h.")
    String timeout;

    @Override
    public Integer call() {
        Patience patience = new Patience(timeout, options);
        Map<String, @Nullable Object> input = input(options.target());
        RunWatch watch = RunWatch.open(
                options.server(), input, options.spec.commandLine().getOut());
        // A run that nobody waits for would hold back the next.
        Thread whenStopped = new Thread(watch::abandon);
        Runtime.getRuntime().addShutdownHook(whenStopped);
        boolean approved = false;
        try {
            approved = watch.await(patience, timeout);
            if (approved && !hold) {
                watch.finish();
            }
        } finally {
            if (!approved) {
                watch.abandon();
            }
            Runtime.getRuntime().removeShutdownHook(whenStopped);
        }
        return approved ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private Map<String, @Nullable Object> input(Target target) {
        Map<String, @Nullable Object> commit = new HashMap<>(Map.of("sha", target.sha(), "message", message));
        commit.put("branch", CiJob.first(branch, target.branch()));
        commit.put("author", requireNonNullElse(CiJob.first(author, options.actor()), ""));
        Map<String, @Nullable Object> input = new HashMap<>(Map.of(
                "projectPath",
                target.project(),
                "stack",
                stack,
                "type",
                requireNonNullElse(type, command == null ? RunType.TRACKED : RunType.TASK)
                        .name(),
                "commit",
                commit,
                "changes",
                plan == null ? List.of() : changes(plan),
                "metadata",
                metadata,
                "needsReview",
                needsReview,
                "requestKey",
                UUID.randomUUID().toString()));
        Map<String, @Nullable Object> runtime =
                new HashMap<>(Map.of("runnerImage", runnerImage, "beforeInit", beforeInit, "projectRoot", projectRoot));
        runtime.put("terraformVersion", terraformVersion);
        input.put("runtimeConfig", runtime);
        input.put("command", command);
        input.put("triggeredBy", options.actor());
        return input;
    }

    private List<ObjectNode> changes(Path file) {
        try {
            return TerraformPlan.changes(
                    file.toString().equals("-") ? System.in.readAllBytes() : Files.readAllBytes(file));
        } catch (IOException e) {
            throw options.wrongUse(
                    file + (e instanceof NoSuchFileException ? ": there is no such file." : ": it cannot be read."));
        } catch (TerraformPlan.NotAPlanException e) {
            throw options.wrongUse(file + ": " + e.getMessage());
        }
    }
}
