package dev.countersign.reports;

import static dev.countersign.engine.ScannerType.DEPENDENCY_SCANNING;
import static dev.countersign.reports.Reports.added;
import static dev.countersign.reports.Reports.bytes;
import static dev.countersign.reports.Reports.read;
import static dev.countersign.reports.Reports.scans;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.engine.Finding;
import dev.countersign.engine.Scans.Dependency;
import dev.countersign.engine.Severity;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BillOfMaterialsTest {
    private static final String JSON = """
            {'vulnerabilities': [
               {'id': 'CVE-1', 'ratings': [{'severity': 'low', 'score': 9.9}, {'score': 7.5}], 'cwes': [79],
                'affects': [{'ref': 'ref-1'}], 'recommendation': 'Upgrade', 'analysis': {'state': 'not_affected'}},
               {'id': 'CVE-2', 'ratings': [{'severity': 'none'}], 'analysis': {'state': 'false_positive'}},
               {'id': 'CVE-3'}],
             'metadata': {'component': {'name': 'app'}, 'tools': {'components': [{'name': 'Lister'}]}},
             'components': [{'bom-ref': 'ref-1', 'group': 'org.shop', 'name': 'café', 'version': '1.0',
               'licenses': [{'license': {'id': 'MIT'}}, {'license': {'name': 'Own terms'}}],
               'components': [{'name': 'ui', 'purl': 'pkg:npm/%40shop/ui@2', 'licenses': [{'expression': 'MIT OR ISC'}]}]}],
             'bomFormat': 'CycloneDX'}""";
    private static final String XML = """
            <?xml version='1.0' encoding='UTF-8'?>
            <bom xmlns='http://cyclonedx.org/schema/bom/1.6' xmlns:x='urn:other'>
              <metadata><tools><tool><name>Lister</name></tool></tools><component><name>app</name></component></metadata>
              <components><component bom-ref='ref-1'>
                <supplier><name>Shop</name></supplier><x:name>other</x:name>
                <group>org.shop</group><name>café</name><version>1.0</version>
                <licenses><license><id>MIT</id></license><license><name><![CDATA[Own]]> terms</name></license></licenses>
                <components><component><name>ui</name><purl>pkg:npm/%40shop/ui@2</purl>
                  <licenses><expression>MIT OR ISC</expression></licenses></component></components>
              </component></components>
              <vulnerabilities>
                <vulnerability><id>CVE-1</id><cwes><cwe>79</cwe></cwes><recommendation>Upgrade</recommendation>
                  <ratings><rating><severity>low</severity><score>9.9</score></rating><rating><score>7.5</score></rating></ratings>
                  <affects><target><ref>ref-1</ref></target></affects><analysis><state>not_affected</state></analysis>
                </vulnerability>
                <vulnerability><id>CVE-2</id><ratings><rating><severity>none</severity></rating></ratings>
                  <analysis><state>false_positive</state></analysis></vulnerability>
                <vulnerability><id>CVE-3</id></vulnerability>
              </vulnerabilities>
            </bom>""";
    private static final String SPDX = """
            {'packages': [
               {'name': 'a', 'licenseConcluded': 'MIT', 'licenseDeclared': 'ISC',
                'externalRefs': [{'referenceType': 'purl', 'referenceLocator': 'pkg:maven/org.shop/a@1'}]},
               {'name': 'b', 'licenseConcluded': 'NOASSERTION', 'licenseDeclared': 'LicenseRef-12ab34c'},
               {'name': 'c', 'licenseDeclared': 'LicenseRef-12ab34c AND LicenseRef-0000fff'},
               {'name': 'd', 'licenseDeclared': 'NONE'}],
             'hasExtractedLicensingInfos': [{'licenseId': 'LicenseRef-12ab34c', 'extractedText': 'BSD or GPLv2'},
               {'licenseId': 'LicenseRef-0000fff', 'extractedText': 'Long\\nterms', 'name': 'NOASSERTION'}],
             'creationInfo': {'creators': ['Person: A', 'Tool: lister-1.2.0']}, 'spdxVersion': 'SPDX-2.3'}""";

    @ParameterizedTest
    @ValueSource(strings = {JSON, XML})
    void readsCycloneDx(String bom) {
        List<ScanReport> scans = scans(bom, DEPENDENCY_SCANNING);
        assertThat(scans)
                .extracting(ScanReport::scanner, ScanReport::tool)
                .containsExactly(tuple(DEPENDENCY_SCANNING, "lister"), tuple(null, "lister"));
        assertThat(scans.get(0).findings())
                .extracting(
                        Finding::name,
                        Finding::severity,
                        Finding::dismissed,
                        Finding::falsePositive,
                        Finding::fixAvailable)
                .containsExactly(
                        tuple("CVE-1 in org.shop/café", Severity.HIGH, true, false, true),
                        tuple("CVE-2", Severity.INFO, false, true, false),
                        tuple("CVE-3", Severity.UNKNOWN, false, false, false));
        assertThat(scans.get(1).components())
                .containsExactlyInAnyOrder(
                        new Dependency("org.shop/café", "1.0", null, List.of("MIT", "Own terms")),
                        new Dependency("@shop/ui", null, "pkg:npm/%40shop/ui@2", List.of("MIT OR ISC")));
        assertThatThrownBy(() -> scans(bom, null)).hasMessageContaining("scanner=TYPE");
    }

    @Test
    void aFindingFollowsItsPackageNotItsReferenceOrVersion() {
        ScanReport before = scans(JSON, DEPENDENCY_SCANNING).get(0);
        assertThat(added(
                        before,
                        scans(JSON.replace("ref-1", "ref-2").replace("1.0", "1.1"), DEPENDENCY_SCANNING)
                                .get(0)))
                .isEmpty();
        assertThat(added(
                        before,
                        scans(JSON.replace("org.shop", "org.other"), DEPENDENCY_SCANNING)
                                .get(0)))
                .hasSize(1);
    }

    @Test
    void readsTheOldExtensionInsideAComponent() {
        assertThat(scans("""
                <bom xmlns='http://cyclonedx.org/schema/bom/1.1' xmlns:v='http://cyclonedx.org/schema/ext/vulnerability/1.0'>
                  <components><component bom-ref='r'><name>p</name><v:vulnerabilities><v:vulnerability ref='r'>
                    <v:id>CVE-1</v:id><v:ratings><v:rating><v:score><v:base>9.1</v:base></v:score></v:rating></v:ratings>
                    <v:recommendations><v:recommendation>Upgrade</v:recommendation></v:recommendations>
                  </v:vulnerability></v:vulnerabilities></component></components></bom>""", DEPENDENCY_SCANNING).get(0).findings())
                .extracting(Finding::name, Finding::severity, Finding::fixAvailable)
                .containsExactly(tuple("CVE-1 in p", Severity.CRITICAL, true));
    }

    @Test
    void readsSpdx() {
        assertThat(read(SPDX).tool()).isEqualTo("lister");
        assertThat(read(SPDX).components())
                .extracting(Dependency::name, Dependency::licenses)
                .containsExactly(
                        tuple("org.shop/a", List.of("MIT")),
                        tuple("b", List.of("BSD or GPLv2")),
                        tuple("c", List.of("(BSD or GPLv2) AND LicenseRef-0000fff")),
                        tuple("d", List.of()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                SPDX,
                "{'bomFormat': 'CycloneDX'}",
                "{'bomFormat': 'CycloneDX', 'components': [], 'vulnerabilities': []}"
            })
    void aPlainListIsACleanScanOnlyOnTheUploadersWord(String bom) {
        assertThat(read(bom).scanner()).isNull();
        assertThat(scans(bom, DEPENDENCY_SCANNING))
                .extracting(ScanReport::scanner)
                .containsExactly(DEPENDENCY_SCANNING, null);
    }

    @Test
    void vulnerabilitiesAloneAreNoComponentList() {
        assertThat(scans("{'bomFormat': 'CycloneDX', 'vulnerabilities': []}", DEPENDENCY_SCANNING))
                .extracting(ScanReport::scanner)
                .containsExactly(DEPENDENCY_SCANNING);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false"})
    void readsXmlAsPeopleSaveIt(String charset, boolean mark) throws IOException {
        byte[] saved =
                ((mark ? Character.toString(0xfeff) : "") + "\r\n" + XML.replace("\n", "\r\n")).getBytes(charset);
        assertThat(scans(saved, DEPENDENCY_SCANNING, ReportLimits.DEFAULT)).isEqualTo(scans(XML, DEPENDENCY_SCANNING));
    }

    @ParameterizedTest
    @ValueSource(strings = {JSON, XML, SPDX})
    void refusesADocumentThatIsCutOrOverALimit(String bom) {
        byte[] whole = bytes(bom);
        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> scans(cut, DEPENDENCY_SCANNING, ReportLimits.DEFAULT))
                    .isInstanceOf(InvalidReportException.class);
        }
        for (ReportLimits limits : List.of(new ReportLimits(whole.length - 1, 9), new ReportLimits(whole.length, 1))) {
            assertThatThrownBy(() -> scans(whole, DEPENDENCY_SCANNING, limits)).hasMessageContaining("limit of");
        }
    }

    @Test
    void boundsWhatTheXmlParserHolds() {
        for (String inner : List.of("<!--" + "x".repeat(5_000_000) + "-->", "<a>".repeat(99))) {
            assertThatThrownBy(() -> read("<bom xmlns='http://cyclonedx.org/schema/bom/1.6'>" + inner + "</bom>"))
                    .hasMessageContaining("oversized");
        }
    }
}
