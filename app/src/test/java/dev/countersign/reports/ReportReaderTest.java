package dev.countersign.reports;

import static dev.countersign.reports.Gzip.gzip;
import static dev.countersign.reports.Reports.read;
import static dev.countersign.reports.Reports.report;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.engine.ScannerType;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportReaderTest {
    private static final String REPORT = report("sast", "{'name': 'Faille é', 'severity': 'High'}", "{}");
    private static final byte[] BYTES = REPORT.getBytes(UTF_8);

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false"})
    void readsFilesAsPeopleSaveThem(String charset, boolean mark) throws IOException {
        byte[] bytes = ((mark ? Character.toString(0xfeff) : "") + REPORT + "\r\n").getBytes(charset);
        assertThat(read(bytes, null, ReportLimits.DEFAULT)).isEqualTo(read(REPORT));
        assertThat(read(gzip(bytes), null, ReportLimits.DEFAULT)).isEqualTo(read(REPORT));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``                                                   | is empty
            {}                                                   | no 'vulnerabilities' list
            []                                                   | not a JSON object
            {'vulnerabilities': null}                            | no 'vulnerabilities' list
            {'vulnerabilities': {}}                              | is not a list
            {'vulnerabilities': [null]}                          | Entry 1
            {'vulnerabilities': []}                              | scan.type
            {'vulnerabilities': [{'category': 'sast'}, {'category': 'dast'}, {}]} | scan.type
            {'vulnerabilities': [], 'scan': 'failed'}            | not an object
            {'vulnerabilities': [{}], 'vulnerabilities': []}     | repeats a key at line 1
            {'vulnerabilities': [{'x': {'hunter2': 1, 'hunter2': 2}}]} | repeats a key
            {'vulnerabilities': [{}                              | cut off
            {'vulnerabilities': []} {}                           | goes on after its end
            {'vulnerabilities': []} hunter2                      | not valid JSON
            hunter2 found in config                              | console output
            {'version': '2.1.0', 'runs': []}                     | no runs
            {'version': '2.1.0', 'runs': null}                   | 'runs' (SARIF)
            {'version': '1.0.0', 'runs': [{'results': []}]}      | SARIF 2.1.0
            {'runs': [{'results': {}}]}                          | is not a list
            {'runs': [{'results': []}]}                          | scanner=TYPE
            {'runs': [{'results': [], 'externalPropertyFileReferences': {'results': [{}]}}]} | other files
            {'runs': [{'results': []}], 'vulnerabilities': [{}]} | several formats
            {'vulnerabilities': [], 'bomFormat': 'CycloneDX'}    | scanner=TYPE
            {'vulnerabilities': [], 'components': []}            | no 'bomFormat'
            {'@graph': []}                                       | SPDX 3
            <html>hunter2</html>                                 | not CycloneDX
            <bom xmlns='http://cyclonedx.org/schema/bom/1.5'/>hunter2 | well-formed
            <bom xmlns='http://cyclonedx.org/schema/bom/1.5'>&hunter2;</bom> | well-formed
            <!DOCTYPE bom [<!ENTITY e 'hunter2'>]><bom>&e;</bom> | DOCTYPE
            """)
    void saysWhatIsWrongAndQuotesNothing(String json, String words) {
        assertThatThrownBy(() -> read(json))
                .isInstanceOf(InvalidReportException.class)
                .hasMessageContaining(words)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    @Test
    void refusesAReportThatIsCutAnywhere() throws IOException {
        for (byte[] whole : List.of(BYTES, gzip(BYTES), REPORT.getBytes(StandardCharsets.UTF_16))) {
            for (int length = 0; length < whole.length; length++) {
                assertThat(refusal(Arrays.copyOf(whole, length), ReportLimits.DEFAULT)
                                .tooLarge())
                        .isFalse();
            }
        }
    }

    @Test
    void readsEveryGzipMemberAndNothingElse() throws IOException {
        byte[] halves = join(gzip(Arrays.copyOf(BYTES, 9)), gzip(Arrays.copyOfRange(BYTES, 9, BYTES.length)));
        assertThat(read(halves, null, ReportLimits.DEFAULT)).isEqualTo(read(REPORT));
        assertThat(refusal(join(gzip(BYTES), gzip(BYTES)), ReportLimits.DEFAULT))
                .hasMessageContaining("after its end");
        assertThat(refusal(join(gzip(BYTES), new byte[] {'x'}), ReportLimits.DEFAULT))
                .hasMessageContaining("other data");
        byte[] empties = join(Collections.nCopies(50_000, gzip(new byte[0])).toArray(byte[][]::new));
        assertThat(refusal(empties, ReportLimits.DEFAULT)).hasMessageContaining("damaged");
    }

    @Test
    void countsLimitsAfterUnpacking() throws IOException {
        assertThat(read(gzip(BYTES), null, new ReportLimits(BYTES.length, 2)).findings())
                .hasSize(2);
        assertThat(refusal(BYTES, new ReportLimits(BYTES.length - 1, 2)).tooLarge())
                .isTrue();
        assertThat(refusal(BYTES, new ReportLimits(BYTES.length, 1))).hasMessageContaining("limit of 1 findings");
        assertThat(refusal(gzip((REPORT + " ".repeat(100_000)).getBytes(UTF_8)), new ReportLimits(10_000, 2)))
                .hasMessageContaining("10000 bytes");
    }

    @Test
    void boundsOneEntry() {
        String keys =
                IntStream.range(0, 20_000).mapToObj(i -> "'k" + i + "': 0").collect(joining(",", "{'x': {", "}}"));
        for (String entry : List.of(keys, "{'flags': [" + "{},".repeat(100_000) + "{}]}", "{'x': " + "[".repeat(99))) {
            assertThat(refusal(report("sast", entry).getBytes(UTF_8), ReportLimits.DEFAULT)
                            .tooLarge())
                    .isTrue();
        }
    }

    @Test
    void aBrokenStreamIsNotTheReportsFault() throws IOException {
        IOException reset = new IOException("reset");
        InputStream broken = new InputStream() {
            @Override
            public int read() throws IOException {
                throw reset;
            }

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                throw reset;
            }
        };
        for (byte[] start : List.of(new byte[0], BYTES, (REPORT + " ".repeat(20_000)).getBytes(UTF_8), gzip(BYTES))) {
            var in = new SequenceInputStream(new ByteArrayInputStream(start), broken);
            assertThatThrownBy(() -> ReportReader.scans(in, null, ReportLimits.DEFAULT))
                    .isSameAs(reset);
        }
    }

    private static InvalidReportException refusal(byte[] bytes, ReportLimits limits) {
        return assertThatExceptionOfType(InvalidReportException.class)
                .isThrownBy(() -> read(bytes, ScannerType.SAST, limits))
                .actual();
    }

    private static byte[] join(byte[]... parts) {
        var joined = new ByteArrayOutputStream();
        Stream.of(parts).forEach(joined::writeBytes);
        return joined.toByteArray();
    }
}
