package dev.countersign.access;

import java.util.EnumSet;
import java.util.Set;

/** The conditions that take away what a role grants, each with all that it takes. Nothing here grants. */
public enum Prevention {
    /** A pre-receive hook that got no answer would refuse every push. */
    SUSPENDED_ORGANIZATION(EnumSet.complementOf(
            EnumSet.of(Permission.READ_ORGANIZATION, Permission.EXPORT_ORGANIZATION, Permission.CHECK_PUSH))),

    BLOCKED_USER(EnumSet.allOf(Permission.class)),

    SERVICE_ACCOUNT(EnumSet.of(
            Permission.APPROVE_MERGE_REQUEST,
            Permission.REQUEST_POLICY_BYPASS,
            Permission.GRANT_WAIVER,
            Permission.REVIEW_RUN,
            Permission.PROVE_HOST_ACCOUNT)),

    TOKEN_SCOPE(EnumSet.allOf(Permission.class)),

    ARCHIVED_PROJECT(EnumSet.of(
            Permission.MANAGE_BRANCH_RULE,
            Permission.UNPROTECT_BRANCH,
            Permission.CHANGE_DEFAULT_BRANCH,
            Permission.PUSH_CODE,
            Permission.PUSH_TO_PROTECTED_BRANCH,
            Permission.WRITE_POLICY_FILE,
            Permission.REPORT_MERGE_REQUEST,
            Permission.APPROVE_MERGE_REQUEST,
            Permission.REQUEST_REVIEW,
            Permission.REQUEST_POLICY_BYPASS,
            Permission.UPLOAD_SCAN_REPORT,
            Permission.UPLOAD_BASELINE_REPORT,
            Permission.OVERRIDE_SCAN_REPORT,
            Permission.TRIAGE_VULNERABILITY,
            Permission.MANAGE_STACK,
            Permission.TRIGGER_RUN,
            Permission.REVIEW_RUN)),

    POLICY_LOCK(EnumSet.of(Permission.UNPROTECT_BRANCH, Permission.CHANGE_DEFAULT_BRANCH, Permission.DELETE_PROJECT));

    @SuppressWarnings("ImmutableEnumChecker") // An immutable copy.
    private final Set<Permission> prevented;

    Prevention(Set<Permission> prevented) {
        this.prevented = Set.copyOf(prevented);
    }

    public boolean covers(Permission permission) {
        return prevented.contains(permission);
    }
}
