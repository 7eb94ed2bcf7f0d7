package dev.countersign.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.cli.CountersignCommand;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.engine.policybot.RemotePointer;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The conformance cases and sample policy files, where they lie beside the checkout. */
class SharedCasesTest {
    @ParameterizedTest
    @ValueSource(strings = {"gitlab", "policy-bot", "rego"})
    void everyCasePasses(String dialect) {
        if (dialect.equals("rego")) {
            Programs.require("opa");
        }
        StringWriter out = new StringWriter();

        int code = CountersignCommand.run(
                new PrintWriter(out),
                new PrintWriter(out),
                "test",
                folder("cases", dialect).toString());

        assertThat(code).as(out.toString()).isZero();
    }

    @Test
    void everyGitLabSampleIsAcceptedOrRefusedAsListed() throws IOException {
        Path folder = folder("corpus", "gitlab");
        List<String> lines = Files.readAllLines(folder.resolve("SOURCES.tsv"));
        assertThat(lines.subList(1, lines.size())).isNotEmpty().allSatisfy(line -> {
            List<String> row = List.of(line.split("\t", -1));
            assertThat(row).containsAnyOf("accept", "refuse");
            PolicyFile file = PolicyFile.parse(Files.readAllBytes(folder.resolve(row.get(0))), PolicyLimits.DEFAULT);
            assertThat(file.valid()).as(file.errors().toString()).isEqualTo(row.contains("accept"));
        });
    }

    @Test
    void everyPolicyBotSampleIsAcceptedOrRefusedAsListed() throws IOException {
        Path folder = folder("corpus", "policy-bot");
        List<String> lines = Files.readAllLines(folder.resolve("SOURCES.tsv"));
        assertThat(lines.subList(1, lines.size())).isNotEmpty().allSatisfy(line -> {
            List<String> row = List.of(line.split("\t", -1));
            PolicyBotFile file =
                    PolicyBotFile.parse(Files.readAllBytes(folder.resolve(row.get(0))), PolicyLimits.DEFAULT);
            String accepted = file.content() instanceof RemotePointer ? "yes (remote reference)" : "yes";
            assertThat(file.valid() ? accepted : "no")
                    .as(file.errors().toString())
                    .isEqualTo(row.get(4));
        });
    }

    private static Path folder(String kind, String dialect) {
        Path folder = Programs.checkout().resolveSibling("shared").resolve(kind).resolve(dialect);
        assumeTrue(Files.isDirectory(folder), "No " + dialect + " " + kind + " beside the checkout");
        return folder;
    }
}
