package dev.countersign.engine.gitlab;

import static dev.countersign.engine.gitlab.PolicyEdit.Mode.APPEND;
import static dev.countersign.engine.gitlab.PolicyEdit.Mode.REMOVE;
import static dev.countersign.engine.gitlab.PolicyEdit.Mode.REPLACE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.countersign.engine.PolicyLimits;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyEditTest {
    private static final String REST = "enabled: true, rules: [], approval_settings: {}";

    /** In these texts, FLOW(x) and BLOCK(x) are a policy named x, the second as an item with its dash in column 3. */
    private static String text(String shorthand) {
        return shorthand
                .replaceAll("FLOW\\((\\w+)\\)", "{name: $1, " + REST + "}")
                .replaceAll(
                        "BLOCK\\((\\w+)\\)",
                        "  - name: $1\n    enabled: true\n    rules: []\n    approval_settings: {}");
    }

    private static String edit(String file, PolicyEdit.Mode mode, String name, String policy) {
        return new PolicyEdit(mode, name, text(policy)).applyTo(text(file), PolicyLimits.DEFAULT);
    }

    private static String append(String file) {
        return edit(file, APPEND, "z", "FLOW(z)");
    }

    private static String remove(String file, String name) {
        return edit(file, REMOVE, name, "");
    }

    static Stream<Arguments> appended() {
        return Stream.of(
                arguments("", "approval_policy:\nBLOCK(z)\n"),
                arguments("# Only a comment", "# Only a comment\napproval_policy:\nBLOCK(z)\n"),
                arguments("\uFEFF", "\uFEFFapproval_policy:\nBLOCK(z)\n"),
                arguments("approval_policy: [] # None.\n# End.\n", "approval_policy: # None.\nBLOCK(z)\n# End.\n"),
                arguments("approval_policy: []", "approval_policy:\nBLOCK(z)\n"),
                arguments("approval_policy:\n# End.\n", "approval_policy:\nBLOCK(z)\n# End.\n"),
                arguments("approval_policy:\nBLOCK(a)", "approval_policy:\nBLOCK(a)\nBLOCK(z)\n"),
                arguments(
                        "approval_policy:\nBLOCK(a) # 😀\n    # Of a.\n\n# Of what follows.\nexperiments: {}\n",
                        "approval_policy:\nBLOCK(a) # 😀\n    # Of a.\nBLOCK(z)\n\n# Of what follows.\nexperiments: {}\n"),
                arguments(
                        "approval_policy:\nBLOCK(a)\n    description: |+\n      Kept.\n\nexperiments: {}\n",
                        "approval_policy:\nBLOCK(a)\n    description: |+\n      Kept.\n\nBLOCK(z)\nexperiments: {}\n"),
                arguments(
                        "approval_policy:\n- FLOW(a)\n",
                        "approval_policy:\n- FLOW(a)\n- name: z\n  enabled: true\n  rules: []\n  approval_settings: {}\n"),
                arguments("approval_policy: [FLOW(a)]\n", "approval_policy: [FLOW(a), FLOW(z)]\n"),
                arguments(
                        "approval_policy: [\n  FLOW(a), # A.\n]\n",
                        "approval_policy: [\n  FLOW(a), FLOW(z), # A.\n]\n"),
                arguments("{\"approval_policy\": []}", "{\"approval_policy\": [FLOW(z)]}"),
                arguments("{scan_execution_policy: []}", "{scan_execution_policy: [], approval_policy: [FLOW(z)]}"),
                arguments(
                        "---\nscan_execution_policy: []\n...\n",
                        "---\nscan_execution_policy: []\napproval_policy:\nBLOCK(z)\n...\n"),
                arguments("scan_result_policy:\nBLOCK(a)\n", "scan_result_policy:\nBLOCK(a)\nBLOCK(z)\n"));
    }

    @ParameterizedTest
    @MethodSource
    void appended(String before, String after) {
        assertThat(append(before)).isEqualTo(text(after));
    }

    static Stream<Arguments> removed() {
        return Stream.of(
                arguments(
                        "# 😀\napproval_policy:\nBLOCK(a)\n  # Above.\nBLOCK(x) # Its own.\n\nBLOCK(b)\n",
                        "# 😀\napproval_policy:\nBLOCK(a)\n  # Above.\n\nBLOCK(b)\n"),
                arguments("approval_policy: # All.\nBLOCK(x)\n# End.\n", "approval_policy: [] # All.\n# End.\n"),
                arguments("approval_policy: &all\nBLOCK(x)", "approval_policy: &all []\n"),
                arguments("approval_policy:\n  - # a - b\n    FLOW(x)\nBLOCK(a)\n", "approval_policy:\nBLOCK(a)\n"),
                arguments("approval_policy: [FLOW(x)]", "approval_policy: []"),
                arguments("approval_policy: [FLOW(x), FLOW(a)]", "approval_policy: [FLOW(a)]"),
                arguments("approval_policy: [FLOW(a), FLOW(x)]", "approval_policy: [FLOW(a)]"),
                arguments("approval_policy: [FLOW(a), # A, b.\n  FLOW(x)]", "approval_policy: [FLOW(a) # A, b.\n  ]"),
                arguments(
                        "approval_policy:\nBLOCK(a)\nscan_result_policy:\nBLOCK(x)\n",
                        "approval_policy:\nBLOCK(a)\nscan_result_policy: []\n"),
                arguments(
                        "approval_policy:\n  - &a FLOW(a)\n  - {<<: *a, name: x}\n",
                        "approval_policy:\n  - &a FLOW(a)\n"),
                arguments("approval_policy:\nBLOCK(a)\n  - {name: x, broken: yes}\n", "approval_policy:\nBLOCK(a)\n"));
    }

    @ParameterizedTest
    @MethodSource
    void removed(String before, String after) {
        assertThat(remove(before, "x")).isEqualTo(text(after));
    }

    @Test
    void theByteOrderMarkAndLineEndingsStay() {
        UnaryOperator<String> windows = file -> "\uFEFF" + text(file).replace("\n", "\r\n");
        String file = windows.apply("approval_policy:\n  # A.\nBLOCK(a)\nBLOCK(b)\n");

        assertThat(append(file)).isEqualTo(windows.apply("approval_policy:\n  # A.\nBLOCK(a)\nBLOCK(b)\nBLOCK(z)\n"));
        assertThat(edit(file, REPLACE, "a", "FLOW(z)"))
                .isEqualTo(windows.apply("approval_policy:\n  # A.\nBLOCK(z)\nBLOCK(b)\n"));
        assertThat(remove(remove(file, "a"), "b")).isEqualTo(windows.apply("approval_policy: []\n  # A.\n"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "type: approval_policy\nname: z # Why.\nenabled: true\nrules: []\napproval_settings: {}",
                "---\r\nname: z # Why.\r\nenabled: true\r\ntype: scan_result_policy\r\nrules: []\r\napproval_settings: {}\r\n",
                "approval_policy:\n- name: z # Why.\n  enabled: true\n  rules: []\n  approval_settings: {}\n"
            })
    void aPolicyIsTakenBareOrInItsListAndKeepsItsComments(String sent) {
        assertThat(edit("approval_policy:\nBLOCK(a)\n", REPLACE, "a", sent))
                .isEqualTo(text("approval_policy:\nBLOCK(z)\n").replace("name: z", "name: z # Why."));
    }

    @Test
    void textThatMeansMoreBetweenBracketsIsQuoted() {
        assertThat(edit("approval_policy: [FLOW(a)]", REPLACE, "a", "BLOCK(a)\n    description: One, two"))
                .isEqualTo("approval_policy: [{name: a, " + REST + ", description: \"One, two\"}]");
    }

    @Test
    void aScanExecutionPolicyGoesInItsOwnListAndMustBeValid() {
        String sent = "type: scan_execution_policy\nname: a\nenabled: true\nrules: []\nactions: []\n";
        String file = edit("approval_policy:\nBLOCK(a)\n", APPEND, "a", sent);

        assertThat(PolicyFile.parse(file, PolicyLimits.DEFAULT).executionPolicies())
                .hasSize(1);
        assertThat(edit(file, REMOVE, "a", "type: scan_execution_policy"))
                .isEqualTo(text("approval_policy:\nBLOCK(a)\nscan_execution_policy: []\n"));
        assertThatThrownBy(() -> edit("", APPEND, "a", sent.replace("rules: []\n", "")))
                .hasMessageContaining("rules");
    }

    @Test
    void anAnchorThatAnotherPolicyUsesIsNeitherLostNorRedefined() {
        String file =
                "approval_policy:\nBLOCK(a)\n    description: &d Shared\nBLOCK(b)\nBLOCK(c)\n    description: *d\n";

        assertThatThrownBy(() -> remove(file, "a")).hasMessageContaining("Line 15 of the file uses the anchor \"&d\"");
        assertThatThrownBy(() -> edit(file, REPLACE, "a", "BLOCK(a)\n    description: &d Other"))
                .hasMessageContaining("\"&d\"");
        assertThat(edit(file, REPLACE, "a", "BLOCK(z)\n    description: &d Shared"))
                .isEqualTo(text(file).replace("name: a", "name: z"));
        assertThat(edit(file, REPLACE, "b", "BLOCK(b)\n    description: &d Other"))
                .isEqualTo(text(file.replace("BLOCK(b)", "BLOCK(b)\n    description: Other")));
    }

    @Test
    void aListThatTwoKeysShareIsLeftAlone() {
        String file = "scan_result_policy: &all\nBLOCK(a)\napproval_policy: *all\n";

        assertThatThrownBy(() -> append(file)).hasMessageContaining("without changing more");
        assertThatThrownBy(() -> edit(file, REMOVE, "a", "FLOW(a)")).hasMessageContaining("without changing more");
    }

    @Test
    void namesakesAreToldApartOnlyByTheirWholeText() {
        String file = "approval_policy:\nBLOCK(a)\n    description: First\nBLOCK(a)\n";

        assertThatThrownBy(() -> remove(file, "a")).hasMessageContaining("has 2 policies named \"a\"");
        assertThatThrownBy(() -> edit(file, REPLACE, "a", "FLOW(a)")).hasMessageContaining("has 2 policies");
        assertThat(edit(file, REMOVE, "a", "FLOW(a)"))
                .isEqualTo(text("approval_policy:\nBLOCK(a)\n    description: First\n"));
    }

    @Test
    void whatCannotBeDoneIsRefusedWithTheReason() {
        String file = "approval_policy:\nBLOCK(a)\nBLOCK(z)\n";

        assertThatThrownBy(() -> append(file)).hasMessage("The file has a policy named \"z\" already.");
        assertThatThrownBy(() -> edit(file, REPLACE, "a", "FLOW(z)")).hasMessageContaining("\"z\" already");
        assertThatThrownBy(() -> remove(file, "b")).hasMessage("The file has no approval policy named \"b\".");
        assertThatThrownBy(() -> edit(file, REMOVE, "a", "FLOW(z)")).hasMessageContaining("the name that was given");
        assertThatThrownBy(() -> edit(file, APPEND, "b", "[FLOW(b), FLOW(c)]"))
                .hasMessageContaining("exactly one policy");
        assertThatThrownBy(() -> edit(file, APPEND, "b", "type: pipeline_execution_policy"))
                .hasMessageContaining("The type must be");
        assertThatThrownBy(() -> append("approval_policy: [")).hasMessageContaining("cannot be read");
        assertThatThrownBy(() -> append("approval_policy: [{name: a}]")).hasMessageContaining("would not be valid");
    }
}
