package dev.countersign.cli;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Wording;
import dev.countersign.reports.InvalidReportException;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.reports.ReportSummary;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

@Command(name = "report", description = "Check a scanner's report, and count its findings and components.")
final class ReportCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // set by picocli
    CommandSpec spec;

    @Parameters(
            paramLabel = "FILE",
            description = "A GitLab, SARIF, CycloneDX or SPDX report, plain or gzipped; - for standard input.")
    @SuppressWarnings("NullAway.Init") // set by picocli
    Path file;

    @Option(names = "--json", description = "Print the counts as JSON.")
    boolean json;

    @Override
    public Integer call() {
        ReportSummary summary;
        try {
            summary = read();
        } catch (InvalidReportException e) {
            spec.commandLine().getErr().println(source() + ": error: " + e.getMessage());
            return CountersignCommand.FAILED;
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(json(summary));
        } else {
            print(summary, out);
        }
        return CountersignCommand.PASSED;
    }

    private ReportSummary read() {
        try {
            if (isStandardInput()) {
                return ReportReader.summary(System.in, ReportLimits.DEFAULT);
            }
            try (InputStream in = Files.newInputStream(file)) {
                return ReportReader.summary(in, ReportLimits.DEFAULT);
            }
        } catch (NoSuchFileException e) {
            throw new UnusableInputException(source() + ": there is no such file.", e);
        } catch (AccessDeniedException e) {
            throw new UnusableInputException(source() + ": you may not read this file.", e);
        } catch (IOException e) {
            throw new UnusableInputException(source() + ": cannot be read: " + e.getMessage(), e);
        }
    }

    private static JsonNode json(ReportSummary summary) {
        ObjectNode counts = JsonNodeFactory.instance.objectNode();
        counts.put("format", summary.format()).put("findings", summary.findings());
        ObjectNode severities = counts.putObject("severities");
        for (Severity severity : Severity.values()) {
            severities.put(Wording.spelling(severity), summary.findings(severity));
        }
        return counts.put("components", summary.components());
    }

    private void print(ReportSummary summary, PrintWriter out) {
        out.println(source() + ": " + summary.format() + ", " + Wording.count(summary.findings(), "finding") + ", "
                + Wording.count(summary.components(), "component"));
        summary.scans().forEach(scan -> out.println("  " + describe(scan)));
        if (summary.componentTool() != null) {
            out.println("  " + summary.componentTool() + " (component list): "
                    + Wording.count(summary.components(), "component"));
        }
    }

    private static String describe(ReportSummary.Scan scan) {
        ScannerType type = scan.scanner();
        String counts = Stream.of(Severity.values())
                .filter(scan.severities()::contains)
                .map(severity -> Collections.frequency(scan.severities(), severity) + " " + Wording.spelling(severity))
                .collect(Collectors.joining(", "));
        return scan.tool() + " (" + (type == null ? "the upload must declare a type" : Wording.spelling(type)) + "): "
                + (counts.isEmpty() ? "no findings" : counts) + (scan.succeeded() ? "" : "; the scan failed");
    }

    private boolean isStandardInput() {
        return file.toString().equals("-");
    }

    private String source() {
        return isStandardInput() ? "standard input" : file.toString();
    }
}
