package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Programs;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class OfflineCommandsTest {
    private static final String POLICY = """
            approval_policy:
              - name: review
                enabled: true
                rules: [{type: any_merge_request, branches: [], commits: any}]
                actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]
            """;
    private static final String SNAPSHOT =
            "{\t\"project\": {\"protected_branches\": [\"trunk\"]}, \"merge_request\": {\"target_branch\": \"trunk\"}}";

    @TempDir
    Path folder;

    private record Run(int code, String out, String err) {}

    @Test
    void theProjectsOwnCasesPass() {
        Run run = run("test", "src/test/resources/cases");

        assertThat(run.out()).matches("\\d+ passed, 0 failed\\R");
        assertThat(run.code()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gitlab-policies.md", "policy-bot-files.md"})
    void theManualsExampleRunsAsPrinted(String page) throws IOException {
        List<String> blocks = Pattern.compile("```(?:yaml|text)\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("../docs", page)))
                .results()
                .map(block -> block.group(1))
                .toList();

        Run run = run(
                "evaluate",
                "--policy",
                write("policy.yml", blocks.get(0)),
                "--snapshot",
                write("snapshot.yml", blocks.get(1)));

        assertThat(run.err()).isEmpty();
        assertThat(run.out()).isEqualToNormalizingNewlines(blocks.get(2));
        assertThat(run("test", write("cases.yml", blocks.get(3))).out()).startsWith("1 passed, 0 failed");
    }

    @Test
    void validateChecksEveryFileAndGivesThePlaceOfEachFault() throws IOException {
        String good = write("good.yml", POLICY);
        String bad = write("bad.yml", POLICY.replace("commits: any", "commits: all"));

        Run run = run("validate", bad, good);

        assertThat(run.out().lines())
                .containsExactly(
                        bad + ":4:62: error: \"commits\" must be any or unsigned, but is \"all\".",
                        bad + ": invalid, 1 error",
                        good + ": valid, 1 approval policy");
        assertThat(run.code()).isEqualTo(1);
        assertThat(run("validate", good).code()).isZero();
    }

    @Test
    void evaluatePrintsTheDecisionAsJson() throws IOException {
        String snapshot = write("s.json", SNAPSHOT);
        Run run = run("evaluate", "--json", "--policy", write("p.yml", POLICY), "--snapshot", snapshot);
        Run broken = run("evaluate", "--json", "--policy", write("p.yml", "["), "--snapshot", snapshot);

        JsonNode decision = JsonMapper.shared().readTree(run.out());
        assertThat(decision.get("status").asString()).isEqualTo("pending");
        assertThat(decision.at("/policies/0/errors/0/code").asString()).isEqualTo("INVALID_APPROVERS");
        assertThat(decision.at("/policies/0/requirements/0/approved_by").isArray())
                .isTrue();
        assertThat(JsonMapper.shared().readTree(broken.out()).get("status").asString())
                .isEqualTo("error");
        assertThat(List.of(run.code(), broken.code())).containsOnly(1);
    }

    @Test
    void aMisspeltFactIsRefusedRatherThanReadAsAbsent() throws IOException {
        Run run = run(
                "evaluate",
                "--policy",
                write("p.yml", POLICY),
                "--snapshot",
                write("s.yml", "scans: {source: {finding: []}}"));

        assertThat(run.err()).contains("s.yml:1:18: error:", "Did you mean \"findings\"?");
        assertThat(run.code()).isEqualTo(2);
    }

    @Test
    void testSearchesFoldersAndExplainsEachFailure() throws IOException {
        write("policy.yml", POLICY);
        write("broken.yml", "[");
        write("garbled.json", "{\"name\": ");
        String line = "{\"name\": \"%s\", \"policy_file\": \"%s\", \"snapshot\": " + SNAPSHOT + ", \"expect\": %s}\n";
        String cases = line.formatted("right", "policy.yml", "{\"status\": \"pending\"}")
                + line.formatted("refused", "broken.yml", "{\"status\": \"error\"}")
                + line.formatted("wrong", "policy.yml", "{\"status\": \"approved\"}")
                + line.formatted("misnamed", "policy.yml", "{\"errors\": {\"reveiw\": []}}")
                + line.formatted("idle", "policy.yml", "{}");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("cases.jsonl.gz")))) {
            out.write(cases.getBytes(StandardCharsets.UTF_8));
        }

        Run run = run("test", folder.toString());

        assertThat(run.out())
                .contains(
                        "not valid JSON",
                        "cases.jsonl.gz:3: wrong",
                        "status: expected approved, got pending",
                        "no policy is named \"reveiw\"",
                        "expects nothing");
        assertThat(run.out().lines()).last().isEqualTo("2 passed, 4 failed");
        assertThat(run.code()).isEqualTo(1);
    }

    @Test
    void aPolicyBotFileIsKnownByItsKeysOrItsName() throws IOException {
        assertThat(run("validate", write("a.yml", "{\"approval_rules\": []}")).out())
                .contains("valid, a policy-bot policy");
        assertThat(run("validate", write(".policy.yml", "# nothing")).out())
                .contains("warning: No rule", "valid, a policy-bot policy");
        assertThat(run("validate", write("c.yml", "remote: orbit/rules")).out()).contains("pointer to \"orbit/rules\"");
        assertThat(run("validate", write("web.policy.yml", "polcy: {}")).out()).contains("Did you mean \"policy\"?");
    }

    @Test
    void anEmptyFileApprovesOnlyWhenItIsSaidToBePolicyBots() throws IOException {
        String empty = write("policy.yml", "# nothing");
        String snapshot = write("s.json", SNAPSHOT);

        assertThat(run("validate", empty).code()).isEqualTo(1);
        assertThat(run("evaluate", "--policy", empty, "--snapshot", snapshot).out())
                .startsWith("error");
        assertThat(run("evaluate", "--dialect", "policy-bot", "--policy", empty, "--snapshot", snapshot)
                        .out())
                .startsWith("approved");
    }

    @Test
    void onlyAPolicyBotDecisionHasATreeInItsJson() throws IOException {
        String snapshot = write("s.json", SNAPSHOT);
        String bot = write(
                ".policy.yml",
                "{policy: {approval: [a]}, approval_rules: [{name: a, if: {from_branch: {pattern: x}}}]}");

        JsonNode decision = JsonMapper.shared()
                .readTree(run("evaluate", "--json", "--policy", bot, "--snapshot", snapshot)
                        .out());

        assertThat(decision.at("/policies/0/tree/children/0/children/0/predicates/0/result")
                        .asString())
                .isEqualTo("unmet");
        assertThat(run("evaluate", "--json", "--policy", write("p.yml", POLICY), "--snapshot", snapshot)
                        .out())
                .doesNotContain("tree");
    }

    @Test
    void otherDialectsAreNamedAsUnsupported() throws IOException {
        assertThat(run("test", write("c.yml", "{name: a, dialect: cedar, policy: x, expect: {status: error}}"))
                        .out())
                .contains("\"cedar\" is not supported", "0 passed, 1 failed");
    }

    @Test
    void aRegoPolicyIsToldFromItsTextAndTakesAnInputOrASnapshot() throws IOException {
        Programs.require("opa");
        String policy = write(
                "gate.txt",
                "# A gate\npackage spacelift\npolicy := 1\napprove { input.run.created_at == 1700000000000000001 }");
        String input = write("input.json", "{\"run\": {\"created_at\": 1700000000000000001}}");

        assertThat(run("validate", policy).out()).contains("in v0 syntax");
        assertThat(run("evaluate", "--policy", policy, "--input", input).out()).contains("Approved");
        assertThat(run("evaluate", "--policy", policy, "--snapshot", write("s.json", SNAPSHOT))
                        .out())
                .contains("Undecided");
        assertThat(run("evaluate", "--policy", write("p.yml", POLICY), "--input", input)
                        .err())
                .contains("Only a Rego policy takes an input");
    }

    @Test
    void completionKnowsTheOtherCommandsOptions() {
        StringWriter out = new StringWriter();

        new CommandLine(CommandSpec.create().name("countersign"))
                .addSubcommand(new EvaluateCommand())
                .addSubcommand(new CompletionCommand())
                .setOut(new PrintWriter(out))
                .execute("completion");

        assertThat(out.toString()).contains("_complete_countersign", "--snapshot");
    }

    @Test
    void readsUpperCaseFileNamesAndOffsetsAsGitWritesThem() throws IOException {
        write("policy.yml", POLICY);
        String line =
                "{\"name\": \"%s\", \"policy_file\": \"policy.yml\", \"snapshot\": {\"now\": \"%s\"}, \"expect\": {\"status\": \"skipped\"}}\n";
        write(
                "CASES.JSONL",
                line.formatted("a", "2026-05-04T12:00:00+0200") + line.formatted("b", "2026-05-04 12:00:00 -0700"));

        assertThat(run("test", folder.toString()).out()).startsWith("2 passed, 0 failed");
    }

    @Test
    void namesWhatPastingLeftBehind() throws IOException {
        assertThat(run("validate", write("a.yml", "```yaml\n" + POLICY)).out()).contains("Markdown fence");
        assertThat(run("validate", write("a.yml", POLICY.replace("name: ", "name:\u00A0")))
                        .out())
                .contains("no-break space");
    }

    @Test
    void wrongUseExitsWithTwo() {
        String missing = folder.resolve("missing.yml").toString();

        assertThat(List.of(
                        run(),
                        run("frobnicate"),
                        run("evaluate"),
                        run("validate", missing),
                        run("test", missing),
                        run("test", folder.toString())))
                .extracting(Run::code)
                .containsOnly(2);
        assertThat(List.of(run("--help"), run("evaluate", "--help")))
                .extracting(Run::code)
                .containsOnly(0);
    }

    private String write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    private static Run run(String... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int code = CountersignCommand.run(new PrintWriter(out), new PrintWriter(err), args);
        return new Run(code, out.toString(), err.toString());
    }
}
