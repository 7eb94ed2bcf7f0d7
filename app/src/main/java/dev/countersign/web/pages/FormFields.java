package dev.countersign.web.pages;

import dev.countersign.web.pages.FormField.Kind;
import java.util.List;
import java.util.Optional;

/** The keys that the form offers for each part of an approval policy, and what a new part starts as. */
final class FormFields {
    static final List<FormField> POLICY = List.of(
            new FormField("name", "Name", Kind.TEXT, ""),
            new FormField("description", "Description", Kind.PARAGRAPH, ""),
            new FormField("enabled", "Enabled", Kind.SWITCH, ""));

    static final List<FormField> SETTINGS = List.of(
            new FormField("prevent_approval_by_author", "The author may not approve", Kind.SWITCH, ""),
            new FormField(
                    "prevent_approval_by_commit_author", "Whoever added a commit may not approve", Kind.SWITCH, ""),
            new FormField("remove_approvals_with_new_commit", "A new commit removes approvals", Kind.SWITCH, ""),
            new FormField("require_password_to_approve", "Approving takes a fresh login", Kind.SWITCH, ""),
            new FormField("block_branch_modification", "The branches stay protected", Kind.SWITCH, ""),
            new FormField("prevent_pushing_and_force_pushing", "Nobody may push to the branches", Kind.SWITCH, ""));

    static final String NEW_POLICY = """
            name: ""
            enabled: true
            rules: [{type: any_merge_request, branch_type: protected, commits: any}]
            actions: [{type: require_approval, approvals_required: 1, role_approvers: [maintainer]}]
            approval_settings: {prevent_approval_by_author: true, remove_approvals_with_new_commit: true}
            """;

    /** A type of rule or action. It stands in the list of that name, and a new one starts as that YAML. */
    record Part(String type, String list, String title, String start, List<FormField> fields) {}

    private static final FormField BRANCH_TYPE = new FormField(
            "branch_type", "Target branches", Kind.CHOICE, "Choose none to name branches.", "protected", "default");
    private static final FormField BRANCHES = new FormField(
            "branches",
            "Or these branches",
            Kind.LINES,
            "One to a line. An empty list in the file means every protected branch.");

    static final List<Part> PARTS = List.of(
            new Part(
                    "scan_finding",
                    "rules",
                    "Scan findings",
                    "{type: scan_finding, branch_type: protected, scanners: [], vulnerabilities_allowed: 0, severity_levels: [critical, high], vulnerability_states: [new_needs_triage]}",
                    List.of(
                            BRANCH_TYPE,
                            BRANCHES,
                            new FormField(
                                    "scanners",
                                    "Scanners",
                                    Kind.CHOICES,
                                    "None means all.",
                                    "sast",
                                    "secret_detection",
                                    "dependency_scanning",
                                    "container_scanning",
                                    "dast",
                                    "coverage_fuzzing",
                                    "api_fuzzing",
                                    "sarif"),
                            new FormField(
                                    "severity_levels",
                                    "Severities",
                                    Kind.CHOICES,
                                    "None means all.",
                                    "critical",
                                    "high",
                                    "medium",
                                    "low",
                                    "info",
                                    "unknown"),
                            new FormField(
                                    "vulnerability_states",
                                    "States",
                                    Kind.CHOICES,
                                    "None means the new ones.",
                                    "new_needs_triage",
                                    "new_dismissed",
                                    "detected",
                                    "confirmed",
                                    "dismissed",
                                    "resolved"),
                            new FormField("vulnerabilities_allowed", "Findings allowed", Kind.NUMBER, ""))),
            new Part(
                    "license_finding",
                    "rules",
                    "Licences",
                    "{type: license_finding, branch_type: protected, match_on_inclusion_license: true, license_types: [], license_states: [newly_detected]}",
                    List.of(
                            BRANCH_TYPE,
                            BRANCHES,
                            new FormField("license_types", "Licences", Kind.LINES, "One to a line."),
                            new FormField(
                                    "match_on_inclusion_license",
                                    "These are the forbidden ones",
                                    Kind.SWITCH,
                                    "If not, all others are."),
                            new FormField("license_states", "States", Kind.CHOICES, "", "newly_detected", "detected"))),
            new Part(
                    "any_merge_request",
                    "rules",
                    "Any merge request",
                    "{type: any_merge_request, branch_type: protected, commits: any}",
                    List.of(
                            BRANCH_TYPE,
                            BRANCHES,
                            new FormField("commits", "With commits that are", Kind.CHOICE, "", "any", "unsigned"))),
            new Part(
                    "require_approval",
                    "actions",
                    "Require approval",
                    "{type: require_approval, approvals_required: 1, role_approvers: [maintainer]}",
                    List.of(
                            new FormField("approvals_required", "Approvals required", Kind.NUMBER, ""),
                            new FormField("user_approvers", "Users", Kind.LINES, "Usernames, one to a line."),
                            new FormField("group_approvers", "Groups", Kind.LINES, "Full paths, one to a line."),
                            new FormField(
                                    "role_approvers", "Roles", Kind.CHOICES, "", "developer", "maintainer", "owner"))));

    private FormFields() {}

    static Optional<Part> part(String type) {
        return PARTS.stream().filter(part -> part.type().equals(type)).findFirst();
    }
}
