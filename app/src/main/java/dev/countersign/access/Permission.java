package dev.countersign.access;

import java.util.Locale;

/** Everything that can be allowed. Only the files under {@code roles/} grant one; code can only prevent. */
public enum Permission {
    CREATE_ORGANIZATION,
    DELETE_ORGANIZATION,
    LIST_ORGANIZATION,
    READ_ORGANIZATION,
    UPDATE_ORGANIZATION,
    READ_AUDIT_EVENT,
    MANAGE_HOST_CONNECTION,

    READ_USER,
    MANAGE_USER,
    MANAGE_ACCESS_TOKEN,
    MANAGE_OWN_ACCESS_TOKEN,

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
    MANAGE_PROJECT_MEMBER,

    READ_COMPLIANCE_FRAMEWORK,
    MANAGE_COMPLIANCE_FRAMEWORK,
    ASSIGN_COMPLIANCE_FRAMEWORK,

    READ_BRANCH_RULE,
    MANAGE_BRANCH_RULE,
    CHECK_PUSH,
    PUSH_CODE,
    PUSH_TO_PROTECTED_BRANCH,

    READ_POLICY,
    READ_POLICY_FILE,
    WRITE_POLICY_FILE,
    /** Also the authority that it takes to loosen a policy that is linked here. */
    LINK_POLICY_PROJECT,

    READ_MERGE_REQUEST,
    REPORT_MERGE_REQUEST,
    APPROVE_MERGE_REQUEST,
    /** Private: enables {@link #APPROVE_MERGE_REQUEST} where a policy makes the caller an eligible approver. */
    _APPROVE_AS_ELIGIBLE_APPROVER,

    /** The policy still has to allow the caller to. */
    REQUEST_POLICY_BYPASS,

    UPLOAD_SCAN_REPORT,
    UPLOAD_BASELINE_REPORT,
    /** Replacing a report, or lowering its severity. */
    OVERRIDE_SCAN_REPORT,
    READ_VULNERABILITY,
    TRIAGE_VULNERABILITY;

    /** The spelling in role files and messages. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
