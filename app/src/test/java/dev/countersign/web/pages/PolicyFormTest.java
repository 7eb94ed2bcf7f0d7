package dev.countersign.web.pages;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.platform.RefusalException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;

/** The form mode changes what was changed in it, and nothing else. */
class PolicyFormTest {
    private static final String FILE = """
            # Ours
            approval_policy:
              - name: first # kept
                description: |
                  Two
                  lines
                enabled: yes
                rules:
                  - type: scan_finding
                    branches: []
                    scanners: [{type: sast, severity_levels: [high]}]
                    vulnerabilities_allowed: 0
                    severity_levels: [high, critical]
                    vulnerability_states: []
                    vulnerability_age: {operator: greater_than, value: 3, interval: day}
                actions: [{type: require_approval, approvals_required: 1, user_approvers_ids: [7], role_approvers: [owner, 12]}]
                fallback_behavior: {fail: open}
              - name: second # also kept
                enabled: false
                rules: [{type: any_merge_request, branch_type: default, commits: any}]
                actions: [{type: send_bot_message, enabled: true}]
            """;

    private static EditedFile opened(String name) {
        return EditedFile.asYaml(FILE, PolicyLimits.DEFAULT).opening(name);
    }

    /** Sends the form back as a browser would, but for these fields. */
    private static EditedFile sent(EditedFile file, Map<String, List<String>> changes) {
        MultiValueMap<String, String> fields = new LinkedMultiValueMap<>();
        fields.setAll(Map.of(
                "content",
                file.text(),
                "opened",
                file.opened(),
                "draft",
                file.form().yaml()));
        file.form().sections().stream()
                .flatMap(section -> section.fields().stream())
                .filter(FormField.Shown::fits)
                .forEach(field -> fields.put(
                        field.name(),
                        field.kind().equals("CHOICES")
                                ? field.choices().stream()
                                        .filter(field.values()::contains)
                                        .toList()
                                : List.of(field.text().replace("\n", "\r\n"))));
        fields.putAll(changes);
        return EditedFile.posted(new Form(fields), PolicyLimits.DEFAULT);
    }

    @ParameterizedTest
    @ValueSource(strings = {"first", "second", ""})
    void anUntouchedFormChangesNoByte(String name) {
        assertThat(sent(opened(name), Map.of()).written().text()).isEqualTo(FILE);
    }

    @Test
    void aChangeKeepsWhatTheFormCannotShow() {
        String text = sent(
                        opened("first"),
                        Map.of(
                                "policy.name",
                                List.of("no"),
                                "actions.0.approvals_required",
                                List.of("2"),
                                "actions.0.role_approvers",
                                List.of("maintainer", "12")))
                .written()
                .text();

        assertThat(PolicyFile.parse(text, PolicyLimits.DEFAULT).errors()).isEmpty();
        assertThat(text)
                .contains(
                        "# Ours",
                        "# also kept",
                        "name: \"no\"",
                        "approvals_required: 2",
                        "- 12\n",
                        "- maintainer",
                        "branches: []",
                        "type: sast",
                        "fail: open",
                        "interval: day",
                        "user_approvers_ids")
                .doesNotContain("approval_settings");
    }

    @Test
    void everyKindOfPartCanBeAddedToANewPolicy() {
        EditedFile file = opened("");
        for (FormFields.Part part : FormFields.PARTS) {
            file = file.changing(policy -> policy.adding(part));
        }
        EditedFile unnamed = sent(
                file.changing(policy -> policy.removing("rules.0")),
                Map.of("rules.1.license_types", List.of("MIT\r\n\r\n GPL-3.0-only ")));
        assertThatThrownBy(unnamed::written)
                .isInstanceOf(RefusalException.class)
                .hasMessageContaining("name");

        EditedFile named =
                sent(unnamed, Map.of("policy.name", List.of("third"))).written();

        assertThat(named.names()).containsExactly("first", "second", "third");
        assertThat(named.text()).startsWith(FILE).contains("license_finding", "- GPL-3.0-only\n");
        assertThat(named.opened()).isEqualTo("third");
    }
}
