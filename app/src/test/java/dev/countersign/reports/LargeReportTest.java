package dev.countersign.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Run;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LargeReportTest {
    private static final int ENTRIES = 200_000;
    private static final int BYTES_EACH = 520;

    @Test
    void aReportAtBothLimitsLoadsInASmallHeap() {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        assertThat(Run.of(new ProcessBuilder(
                                java, "-Xmx512m", "-cp", System.getProperty("java.class.path"), Load.class.getName()))
                        .output())
                .isEqualTo(Integer.toString(ENTRIES));
    }

    /** SARIF with its rules last, which makes the reader hold the most. */
    public static final class Load {
        private Load() {}

        public static void main(String[] args) throws IOException {
            var parts = Stream.of(
                            Stream.of("{'runs': [{'results': ["),
                            IntStream.range(0, ENTRIES).mapToObj(Load::result),
                            Stream.of("], 'tool': {'driver': {'name': 'Semgrep', 'rules': [{'id': 'r1'}]}}}]}"))
                    .flatMap(Function.identity())
                    .map(part -> new ByteArrayInputStream(Reports.bytes(part)))
                    .toList();
            InputStream report = new SequenceInputStream(Collections.enumeration(parts));
            System.out.println(ReportReader.scans(report, null, ReportLimits.DEFAULT)
                    .get(0)
                    .findings()
                    .size());
        }

        private static String result(int i) {
            String start = (i == 0 ? "" : ",") + "{'ruleId': 'r" + i % 100 + "', 'fingerprints': {'f': 'h" + i
                    + "'}, 'locations': [{'physicalLocation': {'artifactLocation': {'uri': '" + "folder/".repeat(15) + i
                    + "'}, 'region': {'snippet': {'text': '";
            String end = "'}}}}]}";
            return start + "x".repeat(BYTES_EACH - start.length() - end.length()) + end;
        }
    }
}
