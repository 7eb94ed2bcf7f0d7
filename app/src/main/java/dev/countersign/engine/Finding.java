package dev.countersign.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One result of a scan.
 *
 * @param id the fingerprint: the same id on two commits is the same finding
 * @param path the file, image or URL path that it is in
 * @param identifiers names such as {@code CVE-2021-44228} or {@code CWE-89}
 * @param knownExploited null, together with {@code epss}, when there is no exploit data
 * @param fromSarif whether it was read from SARIF, so that a rule on the scanner {@code sarif} matches it whatever its type
 */
public record Finding(
        String id,
        ScannerType scanner,
        Severity severity,
        @Nullable String name,
        @Nullable String path,
        @Nullable Integer line,
        List<String> identifiers,
        boolean dismissed,
        boolean falsePositive,
        boolean fixAvailable,
        @Nullable Boolean knownExploited,
        @Nullable Double epss,
        boolean malicious,
        boolean fromSarif) {}
