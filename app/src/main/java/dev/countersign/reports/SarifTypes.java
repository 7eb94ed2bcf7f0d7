package dev.countersign.reports;

import dev.countersign.engine.ScannerType;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The scanner type of a SARIF run, which the format does not record. */
final class SarifTypes {
    private static final Map<ScannerType, Pattern> DRIVERS = Map.of(
            ScannerType.SAST,
            words("codeql|semgrep|snyk ?code|gosec|bandit|brakeman|spotbugs|flawfinder|checkov|kics|tfsec|defsec"),
            ScannerType.SECRET_DETECTION,
            words("gitleaks"),
            ScannerType.DAST,
            words("zap|zaproxy"),
            ScannerType.DEPENDENCY_SCANNING,
            words("snyk ?open ?source|dependency ?check|govulncheck"),
            ScannerType.CONTAINER_SCANNING,
            words("snyk ?container|dockle"));
    private static final Pattern TRIVY = words("trivy");

    static final Set<String> TAGS = Set.of("vulnerability", "license", "misconfiguration", "secret");

    private SarifTypes() {}

    /** Null unless the name points to exactly one type. People add words to it, as in "Semgrep (backend)". */
    static @Nullable ScannerType ofDriver(String name) {
        List<ScannerType> types = DRIVERS.entrySet().stream()
                .filter(driver -> driver.getValue().matcher(name).find())
                .map(Map.Entry::getKey)
                .toList();
        return types.size() == 1 && !tagsItsRules(name) ? types.get(0) : null;
    }

    static boolean tagsItsRules(String name) {
        return TRIVY.matcher(name).find();
    }

    static @Nullable ScannerType ofTag(String tag, boolean image) {
        return switch (tag) {
            case "vulnerability", "license" -> image ? ScannerType.CONTAINER_SCANNING : ScannerType.DEPENDENCY_SCANNING;
            case "misconfiguration" -> ScannerType.SAST;
            case "secret" -> ScannerType.SECRET_DETECTION;
            default -> null;
        };
    }

    private static Pattern words(String names) {
        return Pattern.compile("(?<![a-z])(?:" + names.replace(" ", "[ _-]") + ")(?![a-z])");
    }
}
