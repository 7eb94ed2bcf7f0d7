package dev.countersign.cli.ci;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Wording;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

@Command(name = "upload", description = "Upload reports: GitLab's, SARIF, CycloneDX or SPDX, plain or gzipped.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class ScanUploadCommand implements Callable<Integer> {
    @Mixin
    CiOptions options;

    @Parameters(arity = "1..*", paramLabel = "FILE")
    List<Path> files;

    @Option(
            names = "--scanner",
            paramLabel = "TYPE",
            description = "The type of scan, such as sast, in place of what the report says.")
    @Nullable
    ScannerType scanner;

    @Option(
            names = "--covers",
            paramLabel = "TYPES",
            description = "Every type that a tool such as Trivy looked for, with commas between.")
    @Nullable
    String covers;

    @Option(
            names = "--severity",
            paramLabel = "LEVEL",
            description = "The severity of every finding. Lowering one takes the maintainer role.")
    @Nullable
    Severity severity;

    @Option(names = "--category", paramLabel = "NAME", description = "The part of a monorepo that the reports cover.")
    @Nullable
    String category;

    @Option(
            names = "--branch",
            paramLabel = "NAME",
            description = "The branch whose tip the commit is. Default: the job's.")
    @Nullable
    String branch;

    @Option(
            names = "--status",
            paramLabel = "STATUS",
            description = "success, failed or canceled, in place of what the report says of itself.")
    @Nullable
    String status;

    @Option(
            names = "--replace",
            description =
                    "Make the commit's earlier reports of the same scan stop counting. Takes the maintainer role.")
    boolean replace;

    @Override
    public Integer call() {
        Map<String, @Nullable String> parameters = parameters(options.target());
        ServerClient server = options.server();
        files.stream().filter(file -> !Files.isRegularFile(file)).findFirst().ifPresent(file -> {
            throw options.wrongUse(file + ": there is no such file.");
        });
        PrintWriter out = options.spec.commandLine().getOut();
        int exit = ExitCode.OK;
        // One bad file does not keep the findings of the others back.
        for (Path file : files) {
            try {
                server.upload(file, parameters)
                        .path("reports")
                        .forEach(report -> out.println(file + ": " + describe(report)));
            } catch (ServerException | IOException e) {
                options.spec.commandLine().getErr().println(file + ": " + e.getMessage());
                exit = ExitCode.SOFTWARE;
            }
        }
        return exit;
    }

    private Map<String, @Nullable String> parameters(Target target) {
        Map<String, @Nullable String> parameters = new LinkedHashMap<>();
        parameters.put("project", target.project());
        parameters.put("sha", target.sha());
        parameters.put("branch", CiJob.first(branch, target.branch()));
        parameters.put("pipeline", target.pipeline());
        parameters.put("pipeline_source", target.pipelineSource());
        parameters.put("scanner", scanner == null ? null : scanner.name());
        parameters.put("severity", severity == null ? null : severity.name());
        parameters.put("covers", covers);
        parameters.put("category", category);
        parameters.put("status", status);
        parameters.put("replace", replace ? "true" : null);
        return parameters;
    }

    private static String describe(JsonNode report) {
        int components = report.path("components").asInt();
        return report.path("scan").asString() + ", "
                + (components > 0
                        ? Wording.count(components, "component")
                        : Wording.count(report.path("findings").asInt(), "finding"))
                + (report.path("succeeded").asBoolean()
                        ? ""
                        : ". The report says that the scan failed; pass --status success if it did not")
                + (report.path("ignored").asBoolean() ? ". Reports of this kind of pipeline are not counted" : "");
    }
}
