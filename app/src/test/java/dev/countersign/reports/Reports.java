package dev.countersign.reports;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Reports for tests, written with single quotes. A caret stands for an apostrophe. */
final class Reports {
    private Reports() {}

    static String report(String type, String... findings) {
        return ("{'vulnerabilities': " + Arrays.toString(findings) + ", 'scan': {'type': '" + type
                        + "', 'scanner': {'id': 'Tool'}}}")
                .replace('\'', '"');
    }

    static String sarif(String... runs) {
        return "{'runs': " + Arrays.toString(runs) + ", 'version': '2.1.0'}";
    }

    /** The rules come last, which is the harder order. */
    static String run(String tool, String rules, String... results) {
        return "{'results': " + Arrays.toString(results) + ", 'tool': {'driver': {'rules': [" + rules + "], 'name': '"
                + tool + "'}}}";
    }

    static ScanReport read(String json) {
        return read(bytes(json), null, ReportLimits.DEFAULT);
    }

    static ScanReport read(byte[] bytes, ScannerType declared, ReportLimits limits) {
        List<ScanReport> scans = scans(bytes, declared, limits);
        assertThat(scans).hasSize(1);
        return scans.get(0);
    }

    static List<ScanReport> scans(String text, ScannerType declared) {
        return scans(bytes(text), declared, ReportLimits.DEFAULT);
    }

    static byte[] bytes(String text) {
        return text.replace('\'', '"').replace('^', '\'').getBytes(UTF_8);
    }

    static List<ScanReport> scans(byte[] bytes, ScannerType declared, ReportLimits limits) {
        try {
            return ReportReader.scans(new ByteArrayInputStream(bytes), declared, limits);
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
