package dev.countersign.scans;

import dev.countersign.engine.Finding;
import dev.countersign.engine.Severity;
import dev.countersign.platform.Hashes;
import org.jspecify.annotations.Nullable;

/** Changes one thing about a finding. */
final class Findings {
    private Findings() {}

    /** Two parts of a monorepo can hold the same relative path. A finding in one must not pass for old in the other. */
    static Finding placed(Finding finding, @Nullable String category, String format) {
        String id = category == null ? finding.id() : Hashes.sha256(category + "\n" + finding.id());
        return copy(finding, id, finding.severity(), finding.dismissed(), format.equals(StoredReport.SARIF));
    }

    static Finding rated(Finding finding, Severity severity) {
        return copy(finding, finding.id(), severity, finding.dismissed(), finding.fromSarif());
    }

    static Finding dismissed(Finding finding, boolean dismissed) {
        return finding.dismissed() == dismissed
                ? finding
                : copy(finding, finding.id(), finding.severity(), dismissed, finding.fromSarif());
    }

    /** Nobody knows how grave an unrated finding is, so calling it anything below high lowers it. */
    static boolean lowers(Severity from, Severity to) {
        return from != to && to.compareTo(from == Severity.UNKNOWN ? Severity.HIGH : from) > 0;
    }

    private static Finding copy(Finding finding, String id, Severity severity, boolean dismissed, boolean fromSarif) {
        return new Finding(
                id,
                finding.scanner(),
                severity,
                finding.name(),
                finding.path(),
                finding.line(),
                finding.identifiers(),
                dismissed,
                finding.falsePositive(),
                finding.fixAvailable(),
                finding.knownExploited(),
                finding.epss(),
                finding.malicious(),
                fromSarif);
    }
}
