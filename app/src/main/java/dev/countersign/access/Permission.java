package dev.countersign.access;

import java.util.Locale;

/**
 * Everything that can be allowed. Only a role grants one; code can only prevent. The GraphQL enum of the same name says
 * what each is for.
 */
public enum Permission {
    CREATE_ORGANIZATION,
    LIST_ORGANIZATION,
    SUSPEND_ORGANIZATION,
    DELETE_ORGANIZATION,

    READ_ORGANIZATION,
    UPDATE_ORGANIZATION,
    EXPORT_ORGANIZATION,
    READ_AUDIT_EVENT,
    READ_HOST_CONNECTION,
    MANAGE_HOST_CONNECTION,
    READ_IDENTITY_PROVIDER,
    MANAGE_IDENTITY_PROVIDER,

    READ_USER,
    MANAGE_USER,
    BLOCK_USER,
    LINK_USER,
    PROVE_HOST_ACCOUNT,
    READ_ACCESS_TOKEN,
    MANAGE_ACCESS_TOKEN,
    READ_ROLE,
    MANAGE_CUSTOM_ROLE,
    EXPLAIN_PERMISSION,

    // From here on, they are held on groups and projects.
    CREATE_GROUP,
    READ_GROUP,
    UPDATE_GROUP,
    TRANSFER_GROUP,
    DELETE_GROUP,

    CREATE_PROJECT,
    READ_PROJECT,
    UPDATE_PROJECT,
    ARCHIVE_PROJECT,
    TRANSFER_PROJECT,
    DELETE_PROJECT,

    READ_MEMBER,
    MANAGE_GROUP_MEMBER,
    MANAGE_MEMBER,

    READ_COMPLIANCE_FRAMEWORK,
    MANAGE_COMPLIANCE_FRAMEWORK,
    ASSIGN_COMPLIANCE_FRAMEWORK,

    READ_BRANCH_RULE,
    MANAGE_BRANCH_RULE,
    UNPROTECT_BRANCH,
    CHANGE_DEFAULT_BRANCH,
    CHECK_PUSH,
    PUSH_CODE,
    PUSH_TO_PROTECTED_BRANCH,

    READ_POLICY,
    READ_POLICY_FILE,
    WRITE_POLICY_FILE,
    LINK_POLICY_PROJECT,

    READ_MERGE_REQUEST,
    REPORT_MERGE_REQUEST,
    APPROVE_MERGE_REQUEST,
    REQUEST_REVIEW,
    REQUEST_POLICY_BYPASS,
    GRANT_WAIVER,

    UPLOAD_SCAN_REPORT,
    UPLOAD_BASELINE_REPORT,
    OVERRIDE_SCAN_REPORT,
    READ_VULNERABILITY,
    TRIAGE_VULNERABILITY,
    MANAGE_STACK,
    READ_RUN,
    TRIGGER_RUN,
    REVIEW_RUN,
    READ_POLICY_SAMPLE,
    PREVIEW_POLICY,
    EXPORT_EVIDENCE,

    _APPROVE_AS_ELIGIBLE_APPROVER,
    _BYPASS_AS_EMERGENCY_MEMBER,
    _READ_OWN_ACCESS_TOKEN,
    _MANAGE_OWN_ACCESS_TOKEN,
    _EXPLAIN_OWN_PERMISSION;

    /** The spelling in role files and messages. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether a role on a group or project can have it. */
    public boolean isHeldOnNamespaces() {
        return compareTo(CREATE_GROUP) >= 0 && !isPrivate();
    }

    /** A private permission allows nothing by itself, and nobody asks for one. See {@link Enablement}. */
    public boolean isPrivate() {
        return name().startsWith("_");
    }
}
