package dev.countersign.engine.gitlab;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlReader;
import java.util.List;
import java.util.stream.Stream;

/**
 * What was read from one policy file. A file with any error holds no policies.
 *
 * @param executionPolicies the scan execution policies that could be understood, disabled ones too; nothing runs them
 */
public record PolicyFile(
        List<ApprovalPolicy> policies,
        List<ExecutionPolicy> executionPolicies,
        List<Diagnostic> errors,
        List<Diagnostic> warnings) {
    /** Where the file is in a policy project. */
    public static final String PATH = ".gitlab/security-policies/policy.yml";

    /** The top-level keys that hold approval policies: the present one, and its older name. */
    public static final List<String> APPROVAL_KEYS = List.of("approval_policy", "scan_result_policy");

    /** Never throws. */
    public static PolicyFile parse(String text, PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        return FileParser.parse(YamlReader.read(text, limits, diagnostics), limits, diagnostics);
    }

    /** Never throws. */
    public static PolicyFile parse(byte[] bytes, PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        return FileParser.parse(YamlReader.read(bytes, limits, diagnostics), limits, diagnostics);
    }

    /** The approval policies, then the scan execution policies. */
    public List<PolicyEntry> entries() {
        return Stream.<PolicyEntry>concat(policies.stream(), executionPolicies.stream())
                .toList();
    }

    public boolean valid() {
        return errors.isEmpty();
    }
}
