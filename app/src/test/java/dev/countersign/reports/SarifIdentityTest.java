package dev.countersign.reports;

import static dev.countersign.reports.Reports.added;
import static dev.countersign.reports.Reports.read;
import static dev.countersign.reports.Reports.run;
import static dev.countersign.reports.Reports.sarif;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Finding;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SarifIdentityTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            0 | Semgrep  | f( x ) | f(x) | 'level': 'note' | 'level': 'error'
            1 | Semgrep  | f(x) | f(y) | 'fingerprints': {'m/v1': 'requires login'} | 'fingerprints': {'m/v1': 'requires login'}
            0 | Semgrep  | f(x) | f(y) | 'fingerprints': {'m/v1': 'abcdef012_0'} | 'fingerprints': {'m/v1': 'abcdef012_1'}
            1 | CodeQL   | f(x) | f(x) | 'partialFingerprints': {'primaryLocationLineHash': 'a:1'} | 'partialFingerprints': {'primaryLocationLineHash': 'b:1'}
            0 | gitleaks | key1 | key1 | 'partialFingerprints': {'commitSha': 'a', 'date': 'b'} | 'partialFingerprints': {'commitSha': 'c'}
            1 | gitleaks | key1 | key2 | 'fingerprints': {'f': 'a'} | 'fingerprints': {'f': 'a'}
            0 | Dockle   | v1 | v2 | 'message': {'text': 'Package ^@s/p@1^ is'}, 'fingerprints': {'f': 'a'} | 'message': {'text': 'Package ^@s/p@2^ is'}
            1 | Dockle   | v1 | v1 | 'message': {'text': 'Package: p'} | 'message': {'text': 'Package: q'}
            1 | ZAP      | a  | a  | 'webRequest': {'method': 'GET'} | 'webRequest': {'method': 'POST'}
            """)
    void tellsResultsApart(int fresh, String tool, String oldCode, String newCode, String before, String after) {
        assertThat(added(
                        read(sarif(run(tool, "", result("a.js", 1, oldCode, before)))),
                        read(sarif(run(tool, "", result("a.js", 9, newCode, after))))))
                .hasSize(fresh);
    }

    @ParameterizedTest
    @CsvSource({
        "0, ZAP, http://a.test/x?q=1, https://b.test:8443/x?q=2",
        "1, ZAP, http://a.test/x?q=1, http://a.test/x?r=1",
        "0, Dockle, app:1//lib/db, app:2//lib/db",
        "1, Bandit, a.py, b.py"
    })
    void tellsPlacesApart(int fresh, String tool, String before, String after) {
        assertThat(added(
                        read(sarif(run(tool, "", result(before, 1, "", "'x': 0")))),
                        read(sarif(run(tool, "", result(after, 1, "", "'x': 0"))))))
                .hasSize(fresh);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'uri': './src/a%20b.c'           | 'x': 0
            'uri': 'file:////src/a b.c'      | 'x': 0
            'index': 0                       | 'artifacts': [{'location': {'uri': '/src/a b.c'}}]
            'uri': 'file:///ci/7/src/a b.c'  | 'originalUriBaseIds': {'R': {'uri': 'file:///ci/7/'}}
            'uri': 'C:\\\\ci\\\\src\\\\a b.c' | 'invocations': [{'workingDirectory': {'uri': 'file:///c:/ci'}}]
            'uri': 'a b.c', 'uriBaseId': 'S' | 'originalUriBaseIds': {'S': {'uri': 'src/', 'uriBaseId': 'R'}, 'R': {'uri': 'file:///ci/'}}
            """)
    void makesPathsRelative(String location, String more) {
        String run =
                run("Bandit", "", "{'locations': [{'physicalLocation': {'artifactLocation': {" + location + "}}}]}");
        assertThat(read(sarif(run.substring(0, run.length() - 1) + ", " + more + "}"))
                        .findings())
                .extracting(Finding::path)
                .containsExactly("src/a b.c");
    }

    @Test
    void aLiveNewcomerIsNewWhereverItStands() {
        String old = result("a", 20, "f()", "'suppressions': [{}], 'fingerprints': {'m': 'abcdef012_0'}");
        String fresh = result("a", 5, "f()", "'fingerprints': {'m': 'abcdef012_0'}");
        ScanReport after = read(sarif(run("Semgrep", "", fresh, old.replace("_0", "_1"))));
        assertThat(added(read(sarif(run("Semgrep", "", old))), after))
                .extracting(Finding::line)
                .containsExactly(5);
    }

    @Test
    void theOrderOfResultsChangesNothing() {
        String plain = result("a", 1, "f()", "'x': 0");
        String fixable = result("a", 1, "f()", "'fixes': [{'artifactChanges': [{}]}]");
        assertThat(read(sarif(run("Bandit", "", plain, fixable))).findings())
                .containsExactlyInAnyOrderElementsOf(
                        read(sarif(run("Bandit", "", fixable, plain))).findings());
    }

    private static String result(String uri, int line, String code, String more) {
        return "{'ruleId': 'r', 'locations': [{'physicalLocation': {'artifactLocation': {'uri': '" + uri
                + "'}, 'region': {'startLine': " + line + ", 'snippet': {'text': '" + code + "'}}}}], " + more + "}";
    }
}
