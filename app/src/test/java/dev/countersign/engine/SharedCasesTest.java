package dev.countersign.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.cli.CountersignCommand;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The GitLab cases and sample policy files, where they lie beside the checkout. */
class SharedCasesTest {
    @Test
    void everyCasePasses() {
        StringWriter out = new StringWriter();

        int code = CountersignCommand.run(
                new PrintWriter(out),
                new PrintWriter(out),
                "test",
                folder("cases").toString());

        assertThat(code).as(out.toString()).isZero();
    }

    @Test
    void everySampleIsAcceptedOrRefusedAsListed() throws IOException {
        Path folder = folder("corpus");
        List<String> lines = Files.readAllLines(folder.resolve("SOURCES.tsv"));
        assertThat(lines.subList(1, lines.size())).isNotEmpty().allSatisfy(line -> {
            List<String> row = List.of(line.split("\t", -1));
            assertThat(row).containsAnyOf("accept", "refuse");
            PolicyFile file = PolicyFile.parse(Files.readAllBytes(folder.resolve(row.get(0))), PolicyLimits.DEFAULT);
            assertThat(file.valid()).as(file.errors().toString()).isEqualTo(row.contains("accept"));
        });
    }

    private static Path folder(String kind) {
        Path folder = Programs.checkout().resolveSibling("shared").resolve(kind).resolve("gitlab");
        assumeTrue(Files.isDirectory(folder), "No GitLab " + kind + " beside the checkout");
        return folder;
    }
}
