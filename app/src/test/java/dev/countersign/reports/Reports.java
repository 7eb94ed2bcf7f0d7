package dev.countersign.reports;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Reports for tests, written with single quotes. */
final class Reports {
    private Reports() {}

    static String report(String type, String... findings) {
        return ("{'vulnerabilities': " + Arrays.toString(findings) + ", 'scan': {'type': '" + type
                        + "', 'scanner': {'id': 'Tool'}}}")
                .replace('\'', '"');
    }

    static ScanReport read(String json) {
        return read(json.replace('\'', '"').getBytes(UTF_8), null, ReportLimits.DEFAULT);
    }

    static ScanReport read(byte[] bytes, ScannerType declared, ReportLimits limits) {
        try {
            return ReportReader.read(new ByteArrayInputStream(bytes), declared, limits);
        } catch (IOException e) {
            throw new AssertionError("The stream was not broken", e);
        }
    }

    static List<Finding> added(ScanReport before, ScanReport after) {
        Set<String> old = before.findings().stream().map(Finding::id).collect(toSet());
        return after.findings().stream()
                .filter(finding -> !old.contains(finding.id()))
                .toList();
    }
}
