package dev.countersign.engine.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Reference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestTest {
    @Test
    void aFileThatIsNotListedAppliesEverywhereUnderItsOwnName() {
        Listing listing = parse("policies: []").listingOf("a: b #1.policy.yml");

        assertThat(listing.name()).isEqualTo("a: b #1.policy.yml");
        assertThat(listing.enabled()).isTrue();
        assertThat(listing.warnOnly()).isFalse();
        assertThat(listing.scope().references()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                                         | is empty
            policy: []                                                 | needs the key "policies"
            policies: [{name: a}]                                      | needs the key "file"
            policies: [{file: sub/a.policy.yml}]                       | with no folder
            policies: [{file: a.policy.yml}, {file: a.policy.yml}]     | a second time
            policies: [{file: a.policy.yml, policy_scop: {}}]          | Did you mean "policy_scope"
            policies: [{file: a.policy.yml, enforcement_type: observe}] | enforce or warn
            """)
    void aFaultIsExplainedAndListsNothing(String yaml, String words) {
        Manifest manifest = parse(yaml);

        assertThat(Diagnostic.sentences(manifest.errors(), 5)).contains(words);
        assertThat(manifest.listings()).isEmpty();
    }

    @Test
    void aStoredPolicyReadsBackAsItWasWhateverItsTextsHold() {
        Listing listing = parse("policies: [{file: a.policy.yml, description: \"x\\n---\\ny\", labels: [b]}]")
                .listingOf("a.policy.yml");
        String file = "---\npolicy: {approval: [a]}\napproval_rules: [{name: a, requires: {count: 1, users: [kim]}}]\n";

        ListedPolicy read = ListedPolicy.fromYaml(ListedPolicy.of(listing, file).yaml());
        ListedPolicy broken =
                ListedPolicy.fromYaml(ListedPolicy.unreadable(listing, "Why").yaml());

        assertThat(read.listing()).isEqualTo(listing);
        assertThat(read.text()).isEqualTo(file);
        assertThat(read.references()).containsExactly(new Reference(Reference.Kind.USER, null, "kim"));
        assertThat(broken).isEqualTo(ListedPolicy.unreadable(listing, "Why"));
    }

    private static Manifest parse(String yaml) {
        return Manifest.parse(yaml.getBytes(UTF_8), PolicyLimits.DEFAULT);
    }
}
