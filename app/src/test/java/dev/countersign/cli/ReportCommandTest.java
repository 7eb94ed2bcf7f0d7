package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Run;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportCommandTest {
    private static final String REPORT = """
            {"runs": [{"tool": {"driver": {"name": "Bandit"}}, "results": [{"level": "error"}, {}]},
                      {"tool": {"driver": {"name": "Homemade"}}}]}""";

    @TempDir
    Path folder;

    @Test
    void printsTheCountsAsJsonWithoutNeedingAType() throws IOException {
        assertThat(report(file(REPORT), "--json").output()).isEqualToIgnoringWhitespace("""
                {"format": "sarif", "findings": 2,
                 "severities": {"critical": 0, "high": 1, "medium": 1, "low": 0, "info": 0, "unknown": 0},
                 "components": 0}""");
    }

    @Test
    void namesTheToolsAndTypesOfStandardInput() {
        InputStream original = System.in;
        System.setIn(new ByteArrayInputStream(REPORT.getBytes(StandardCharsets.UTF_8)));
        try {
            assertThat(report("-").output().lines())
                    .containsExactly(
                            "standard input: sarif, 2 findings, 0 components",
                            "  bandit (sast): 1 high, 1 medium",
                            "  homemade (the upload must declare a type): no findings; the scan failed");
        } finally {
            System.setIn(original);
        }
    }

    @Test
    void anInvalidReportFailsAndAMissingOneIsWrongUse() throws IOException {
        String empty = file("");
        assertThat(report(empty, "--json")).isEqualTo(new Run(1, "", empty + ": error: The report is empty."));
        assertThat(report(folder.resolve("absent").toString()).exit()).isEqualTo(2);
        assertThat(report(folder.toString()).exit()).isEqualTo(2);
        assertThat(report().exit()).isEqualTo(2);
    }

    private String file(String content) throws IOException {
        return Files.writeString(folder.resolve("report"), content).toString();
    }

    private static Run report(String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] line = Stream.concat(Stream.of("report"), Stream.of(args)).toArray(String[]::new);
        int exit = CountersignCommand.run(new PrintWriter(out), new PrintWriter(err), line);
        return new Run(exit, out.toString().strip(), err.toString().strip());
    }
}
