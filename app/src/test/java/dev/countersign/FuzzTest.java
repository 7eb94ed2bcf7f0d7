package dev.countersign;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.CountersignCommand;
import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.EditRefusedException;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.licenses.LicenseEntry;
import dev.countersign.engine.licenses.LicenseExpression;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.engine.patterns.BadPatternException;
import dev.countersign.engine.patterns.Glob;
import dev.countersign.engine.patterns.Regex;
import dev.countersign.engine.policybot.CodeOwners;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.engine.rego.RegoText;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.StatusContext;
import dev.countersign.reports.InvalidReportException;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.testing.Fuzzer;
import dev.countersign.testing.Manual;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.core.io.ClassPathResource;

/** Whatever our parsers are given, they end with a result or a clear refusal. Those that are private to a package are fuzzed there. */
@Timeout(600)
class FuzzTest {
    private static final PolicyLimits LIMITS = PolicyLimits.DEFAULT;

    private static String resource(String name) throws IOException {
        return new ClassPathResource(name).getContentAsString(UTF_8);
    }

    private static void assertClear(List<Diagnostic> errors) {
        assertThat(errors)
                .allMatch(error -> error.line() > 0
                        && error.column() > 0
                        && !error.message().isBlank()
                        && !error.message().contains("java."));
    }

    @Test
    void gitLabsPolicies() throws IOException {
        Fuzzer.run(
                400,
                List.of(resource("policies/every-key.yml"), resource("demo/policy.yml")),
                text -> assertClear(
                        PolicyFile.parse(text.getBytes(UTF_8), LIMITS).errors()));
    }

    @Test
    void editsOfOnePolicy() {
        String policy = Samples.policy("gate", Samples.NEW_CRITICAL, "user_approvers: [ana]");
        String file = "# Ours\n"
                + Samples.file(policy, Samples.policy("other", Samples.ANY_CHANGE, "role_approvers: [owner]"));

        Fuzzer.run(
                200,
                List.of(file),
                text -> new PolicyEdit(PolicyEdit.Mode.REPLACE, "gate", policy).applyTo(text, LIMITS),
                EditRefusedException.class);
        Fuzzer.run(
                200,
                List.of(policy),
                text -> new PolicyEdit(PolicyEdit.Mode.REPLACE, "gate", text).applyTo(file, LIMITS),
                EditRefusedException.class);
    }

    @Test
    void policyBotsFilesAndManifests() throws IOException {
        List<String> files = new ArrayList<>(Manual.examples("policy-bot-files.md", "yaml"));
        files.addAll(List.of(resource("demo/schema.policy.yml"), resource("policies/policy-bot.yml")));

        Fuzzer.run(
                800,
                files,
                text -> assertClear(
                        PolicyBotFile.parse(text.getBytes(UTF_8), LIMITS).errors()));
        Fuzzer.run(
                400,
                List.of(
                        RegoFiles.example("manifest.yml"),
                        Manual.examples("policy-bot.md", "yaml").get(0)),
                text -> assertClear(Manifest.parse(text.getBytes(UTF_8), LIMITS).errors()));
    }

    @Test
    void scannersReports() throws IOException {
        List<String> reports = List.of(
                resource("demo/head-report.json"),
                new String(Samples.sarif("a", "b!"), UTF_8),
                new String(Samples.sbom("left-pad@1.0 MIT"), UTF_8),
                """
                {"version": "2.1.0", "runs": [{"tool": {"driver": {"name": "Trivy", "rules": [{"id": "CVE-1", "defaultConfiguration": {"level": "error"}, "properties": {"tags": ["cwe-79"]}}]}},
                "originalUriBaseIds": {"ROOT": {"uri": "file:///src/"}}, "artifacts": [{"location": {"uri": "a%20b.py"}}], "invocations": [{"executionSuccessful": true}],
                "results": [{"ruleIndex": 0, "level": "note", "message": {"text": "See {0}", "arguments": ["x"]}, "partialFingerprints": {"a": "b"},
                "locations": [{"physicalLocation": {"artifactLocation": {"index": 0, "uriBaseId": "ROOT"}, "region": {"startLine": 3, "snippet": {"text": "x"}}}}]}]}]}""",
                """
                {"bomFormat": "CycloneDX", "specVersion": "1.6", "components": [{"bom-ref": "a", "name": "a", "purl": "pkg:maven/g/a@1?type=jar", "licenses": [{"expression": "MIT OR GPL-2.0+"}]}],
                "vulnerabilities": [{"id": "CVE-1", "ratings": [{"score": 9.8, "severity": "critical"}], "cwes": [79], "affects": [{"ref": "a"}]}]}""",
                """
                {"spdxVersion": "SPDX-2.3", "SPDXID": "SPDXRef-DOCUMENT", "packages": [{"SPDXID": "SPDXRef-a", "name": "a", "versionInfo": "1", "licenseConcluded": "MIT",
                "externalRefs": [{"referenceType": "purl", "referenceLocator": "pkg:npm/a@1"}]}]}""",
                """
                <bom xmlns="http://cyclonedx.org/schema/bom/1.6"><components><component type="library"><name>a</name><version>1</version>
                <licenses><license><id>MIT</id></license></licenses><purl>pkg:npm/a@1</purl></component></components></bom>""");

        Fuzzer.run(
                2000,
                reports,
                text -> ReportReader.scans(new ByteArrayInputStream(text.getBytes(UTF_8)), null, ReportLimits.DEFAULT),
                InvalidReportException.class);
    }

    @Test
    void patternsLicencesAndCodeOwners() {
        Fuzzer.run(
                1000,
                List.of("^(docs|src/[a-z]+)/.*\\.(md|go){1,3}$", "(?i)\\Qa.b\\E[[:alpha:]]\\p{L}|x"),
                text -> Regex.compile(text).isFoundIn("docs/a.md"),
                BadPatternException.class);
        Fuzzer.run(1000, List.of("src/**/{a,b{c,d}}/[!x-z]?.go"), Glob::toRegexes, BadPatternException.class);
        Fuzzer.run(1000, List.of("release/*-stable"), text -> BranchPattern.matches(text, "release/1.2-stable"));
        Fuzzer.run(
                1000,
                List.of("(MIT OR GPL-2.0+ WITH Classpath-exception-2.0) AND LicenseRef-x"),
                text -> new LicenseEntry(text).covers(LicenseExpression.parse(text)));
        Fuzzer.run(
                1000,
                List.of("# Ours\n* @ana\n/docs/**/*.md @acme/docs a@example.com\n[Section][2] @bo\n!a\\ b/ @cy\n"),
                text -> {
                    if (CodeOwners.fault(text).isEmpty()) {
                        CodeOwners.references(text);
                    }
                });
    }

    @Test
    void regoSourcesAndValues() {
        Fuzzer.run(
                500,
                List.of(RegoFiles.example("new-critical-findings.rego")),
                text -> new RegoSource(text).readsOfSnapshot("findings"));
        Fuzzer.run(
                1000,
                List.of("[{\"result\": {\"a\": {1, 2.5e3}, \"b\": set(), \"c\": [null, true, \"\\u00e9\"], 7: {}}}]"),
                RegoText::parse,
                RegoFailure.class);
    }

    @Test
    void webhooks() {
        String body = """
                {"action": "edited", "ref": "refs/heads/main", "ref_type": "branch", "sha": "c1", "context": "ci", "object_kind": "TYPE", "event_name": "TYPE", "project_id": 7, "group_id": 2, "build_status": "success",
                "repository": {"id": 7, "owner": {"id": 2}}, "organization": {"id": 2}, "project": {"id": 7}, "sender": {"id": 3, "login": "bo"}, "user": {"id": 3, "username": "bo"},
                "pull_request": {"number": 1}, "issue": {"number": 1, "pull_request": {}}, "merge_request": {"iid": 1, "target_project_id": 7}, "check_run": {"head_sha": "c1"},
                "comment": {"id": 5, "body": "x", "user": {"id": 3, "login": "bo"}, "updated_at": "2026-01-01T00:00:00Z"},
                "object_attributes": {"id": 5, "iid": 1, "target_project_id": 7, "sha": "c1", "status": "success", "noteable_type": "MergeRequest", "note": "x", "author_id": 3, "action": "update", "updated_at": "2026-01-01 00:00:00 UTC"}}""";
        for (HostAdapter adapter :
                TestServer.context().getBeansOfType(HostAdapter.class).values()) {
            for (String type : List.of(
                    "pull_request",
                    "pull_request_comment",
                    "issue_comment",
                    "push",
                    "status",
                    "check_run",
                    "merge_request",
                    "note",
                    "pipeline",
                    "build")) {
                Fuzzer.run(
                        60,
                        List.of(body.replace("TYPE", type)),
                        text -> adapter.subject(type, text.getBytes(UTF_8), new StatusContext("countersign")),
                        MalformedDeliveryException.class);
            }
        }
    }

    /** These are read as far as a verdict, so the engines are fuzzed too. */
    @Test
    void caseFiles(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("cases.yml");
        List<String> cases = List.of(
                resource("cases/policy-bot/rules.yml"),
                resource("cases/policy-bot/extensions.yml"),
                resource("cases/gitlab/rebases-and-bypasses.yml"),
                resource("cases/gitlab/unknown-facts.yml"));

        Fuzzer.run(200, cases, text -> {
            Files.write(file, text.getBytes(UTF_8));
            StringWriter printed = new StringWriter();
            CountersignCommand.run(new PrintWriter(printed), new PrintWriter(printed), "test", file.toString());
            assertThat(printed.toString()).isNotBlank().doesNotContain("\tat ");
        });
    }
}
