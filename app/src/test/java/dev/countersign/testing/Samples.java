package dev.countersign.testing;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/** Policies and reports for tests to change one thing in. */
public final class Samples {
    public static final String ANY_CHANGE = "{type: any_merge_request, branch_type: protected, commits: any}";
    public static final String NEW_CRITICAL = "{type: scan_finding, branch_type: protected, scanners: [sast],"
            + " vulnerabilities_allowed: 0, severity_levels: [critical], vulnerability_states: [new_needs_triage]}";

    private Samples() {}

    /**
     * One entry of {@code approval_policy} that asks for one approval.
     *
     * @param more further keys of the policy, each as one line of YAML
     */
    public static String policy(String name, String rule, String approvers, String... more) {
        return """
                  - name: %s
                    enabled: true
                    rules: [%s]
                    actions: [{type: require_approval, approvals_required: 1, %s}]
                """.formatted(name, rule, approvers)
                + Stream.of(more).map(line -> "    " + line + "\n").collect(joining());
    }

    public static String file(String... policies) {
        return policies.length == 0 ? "approval_policy: []\n" : "approval_policy:\n" + String.join("", policies);
    }

    /** A SAST report of the tool "semgrep", with a critical finding of each name. */
    public static byte[] sast(String... findings) {
        return report("sast", "semgrep", "success", findings);
    }

    public static byte[] report(String type, String tool, String status, String... findings) {
        return new JsonMapper()
                .writeValueAsBytes(Map.of(
                        "version", "15.1.4",
                        "scan", Map.of("type", type, "status", status, "scanner", Map.of("id", tool, "name", tool)),
                        "vulnerabilities",
                                Stream.of(findings).map(Samples::finding).toList()));
    }

    /** A SARIF report of Semgrep, with a critical result of each rule. A rule whose name ends in "!" is suppressed. */
    public static byte[] sarif(String... rules) {
        List<Map<String, ?>> results = Stream.of(rules)
                .<Map<String, ?>>map(rule -> Map.of(
                        "ruleId", rule.replace("!", ""),
                        "message", Map.of("text", rule.replace("!", "")),
                        "properties", Map.of("security-severity", "9.5"),
                        "suppressions", rule.endsWith("!") ? List.of(Map.of("kind", "inSource")) : List.of(),
                        "locations",
                                List.of(Map.of(
                                        "physicalLocation", Map.of("artifactLocation", Map.of("uri", "src/app.py"))))))
                .toList();
        return new JsonMapper()
                .writeValueAsBytes(Map.of(
                        "version",
                        "2.1.0",
                        "runs",
                        List.of(Map.of("tool", Map.of("driver", Map.of("name", "Semgrep")), "results", results))));
    }

    /** A CycloneDX bill of materials. Each component is written {@code name@version licence}. */
    public static byte[] sbom(String... components) {
        List<Map<String, ?>> listed = Stream.of(components)
                .map(component -> component.split("[@ ]", 3))
                .<Map<String, ?>>map(parts -> Map.of(
                        "type",
                        "library",
                        "name",
                        parts[0],
                        "version",
                        parts[1],
                        "purl",
                        "pkg:npm/" + parts[0] + "@" + parts[1],
                        "licenses",
                        List.of(Map.of("license", Map.of("id", parts[2])))))
                .toList();
        return new JsonMapper()
                .writeValueAsBytes(Map.of("bomFormat", "CycloneDX", "specVersion", "1.6", "components", listed));
    }

    private static Map<String, ?> finding(String name) {
        return Map.of(
                "name",
                name,
                "severity",
                "Critical",
                "location",
                Map.of("file", "src/app.py", "start_line", 7),
                "identifiers",
                List.of(Map.of("type", "rule", "name", name, "value", name)));
    }
}
